import type { Flow } from '../flow.js';
import type { Shape } from '../read/shape.js';
import type { Level, Pair } from '../types.js';

/** A part of an operation. */
export interface Site {
  operation: string;
  /** For programs: `response.200.body`. */
  place: string;
  /** For sentences: `the 200 response`. */
  subject: string;
  /** How its values travel. */
  flow: Flow;
}

/** What the comparison of two operations works with. */
export interface Review {
  shapesOf(schemas: Pair<unknown>): Pair<Shape>;
  report(site: Site, change: { level: Level; predicate: string } | undefined): void;
  compare(site: Site, shapes: Pair<Shape>): void;
}

export function inside(site: Site, step: string, subject = site.subject): Site {
  return { ...site, place: site.place ? `${site.place}.${step}` : step, subject };
}

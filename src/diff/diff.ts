import { both, TO_API, TO_CLIENT } from './flow.js';
import { compareApis } from './operations/endpoints.js';
import type { Review, Site } from './operations/site.js';
import { Shapes } from './read/shape.js';
import { createComparer } from './schemas/comparer.js';
import type { Finding } from './schemas/comparison.js';
import { Graph, type Trail } from './schemas/graph.js';
import { LEVELS, type Api, type Change } from './types.js';
import { partOf, pathOf, quote, sentence } from './words.js';

function changeAt(site: Site, { level, predicate, step, home }: Finding, trail: Trail): Change {
  const steps = step === undefined ? trail.steps : [...trail.steps, step];
  const variant = trail.variant ? `, where ${trail.variant},` : '';
  return {
    level,
    operation: site.operation,
    place: pathOf([site.place || 'operation', ...steps]),
    message: sentence(partOf(site.subject, steps) + variant, predicate),
    shared: home && sentence(partOf(`the schema ${quote(home.name)}`, home.steps), predicate),
  };
}

/** What differs between two APIs, for a client of the old one. The breaking changes come first. */
export function diffApis(before: Api, after: Api, now = new Date()): Change[] {
  const apis = [before, after] as const;
  const shapes = both(apis, ({ definitions }) => new Shapes(definitions));
  const [inbound, outbound] = both([TO_API, TO_CLIENT], createComparer);
  // Schemas are compared last, all together, so each site keeps its place in the list till then.
  const slots: Change[][] = [];
  const graph = new Graph<{ site: Site; slot: Change[] }>();

  const review: Review = {
    shapesOf: (schemas) => both(schemas, (schema, side) => shapes[side].of(schema)),
    report(site, finding) {
      if (finding) slots.push([changeAt(site, finding, { steps: [] })]);
    },
    compare(site, pair) {
      const slot: Change[] = [];
      slots.push(slot);
      graph.add({ site, slot }, (site.flow.inbound ? inbound : outbound).shapes(pair));
    },
  };
  compareApis({ review, apis, now });
  for (const [{ site, slot }, finding, trail] of graph.findings())
    slot.push(changeAt(site, finding, trail));

  // One body may come in several media types.
  const distinct = new Map(
    slots.flat().map((change) => [`${change.level} ${change.operation} ${change.message}`, change]),
  );
  return LEVELS.flatMap((level) =>
    [...distinct.values()].filter((change) => change.level === level),
  );
}

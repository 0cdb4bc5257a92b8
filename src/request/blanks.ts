import { isData } from '../schema/convert.js';
import { AS_IS, fits } from '../schema/fits.js';
import { alternativesOf, childOf, childrenOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { MAX_ISSUES, type Issue } from '../schema/types.js';

function plainlyRefusesBlank(shape: Shape): boolean {
  return alternativesOf(shape).every(
    (option) =>
      !fits(option, '', AS_IS) || (!option.raw && /^(uri|url)$/.test(`${option.rules.format}`)),
  );
}

/** `shapes` are what the field may be, where it is optional. */
type IsRefused = (shapes: readonly Shape[], path: readonly string[]) => boolean;

function drop(root: Shape, whole: unknown, isRefused: IsRefused): unknown {
  let found = false;

  function isDispensable(parents: readonly Shape[], name: string, path: string[]): boolean {
    const optional = parents.flatMap((parent) =>
      parent.kind === 'object' && !parent.required.has(name) ? (childOf(parent, name) ?? []) : [],
    );
    return optional.length > 0 && isRefused(optional, [...path, name]);
  }

  function copy(shapes: readonly Shape[], value: unknown, path: string[]): unknown {
    const under = (key: string, item: unknown): unknown =>
      copy(childrenOf(shapes, key), item, [...path, key]);
    if (Array.isArray(value)) return value.map((item, at) => under(`${at}`, item));
    if (!isData(value)) return value;
    const entries = Object.entries(value);
    const kept = entries.filter(
      ([name, item]) => item !== '' || !isDispensable(shapes, name, path),
    );
    found ||= kept.length < entries.length;
    return Object.fromEntries(kept.map(([name, item]) => [name, under(name, item)]));
  }

  const fewer = copy(alternativesOf(root), whole, []);
  return found ? fewer : undefined;
}

/**
 * For a form or query that was refused, a copy without the blanks of optional fields that will not
 * have them, if there are any. Only an issue shows that a refinement refuses one. The shape finds
 * those that no issue names: inside a union, or past the last that is listed.
 */
export function withoutBlanks(root: Shape, whole: unknown, issues: readonly Issue[]): unknown {
  const refused = new Set(issues.map(({ path }) => path.map(String).join('\0')));
  const isNamed: IsRefused = (_shapes, path) => refused.has(path.join('\0'));
  const isPlain: IsRefused = (shapes, path) =>
    isNamed(shapes, path) || shapes.every(plainlyRefusesBlank);
  return (issues.length < MAX_ISSUES && drop(root, whole, isNamed)) || drop(root, whole, isPlain);
}

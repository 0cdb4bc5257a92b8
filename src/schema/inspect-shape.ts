import type { Kind, Shape } from './shape.js';
import type { JsonSchema } from './types.js';

/** The shape itself, or for a union each thing that it may be. */
export function alternativesOf(shape: Shape): Shape[] {
  if (shape.kind !== 'union') return shape.kind === 'never' ? [] : [shape];
  return shape.options.flatMap(alternativesOf);
}

export function mayBe(shape: Shape, kind: Kind): boolean {
  return shape.kind === kind || shape.options.some((option) => mayBe(option, kind));
}

/** A pattern that is missing or cannot be read refuses nothing. */
export function matches(pattern: unknown, text: string): boolean {
  if (typeof pattern !== 'string') return true;
  try {
    return new RegExp(pattern, pattern.includes('\\p{') ? 'u' : '').test(text);
  } catch {
    return true;
  }
}

/** What lies under a key or an index. */
export function childOf(shape: Shape, key: string | number): Shape | undefined {
  if (typeof key === 'number') return shape.prefix[key] ?? shape.rest;
  const { properties, patterned, rest, rules } = shape;
  const listed = properties?.get(key);
  if (listed || patterned.length === 0) return listed ?? rest;
  const matching = patterned.find(([names]) => matches(names, key));
  return matching?.[1] ?? (rules.additionalProperties ? rest : undefined);
}

/** All that may lie under a key or an index of any of these shapes, none of which is a union. */
export function childrenOf(shapes: readonly Shape[], key: string): Shape[] {
  const children = shapes.flatMap((shape) => {
    if (shape.kind === 'any') return shape;
    return childOf(shape, shape.kind === 'array' ? Number(key) : key) ?? [];
  });
  // Without the set, each level of a recursive union would multiply the list.
  return [...new Set(children.flatMap(alternativesOf))];
}

interface Visit {
  node: Shape;
  required: boolean;
  name?: string;
  from?: Visit;
}

function pathTo(last: Visit): string[] {
  const path: string[] = [];
  for (let visit: Visit | undefined = last; visit; visit = visit.from)
    if (visit.name !== undefined) path.push(visit.name);
  return path.reverse();
}

/** The path to the first shape, at any depth, that passes the test. */
export function findShape(
  shape: Shape,
  test: (shape: Shape, required: boolean) => boolean,
): string[] | undefined {
  const seen = new Set<Shape>();
  // A stack of its own, since a file's schemas can lie thousands deep.
  const waiting: Visit[] = [{ node: shape, required: false }];
  for (let visit = waiting.pop(); visit; visit = waiting.pop()) {
    const { node } = visit;
    if (test(node, visit.required)) return pathTo(visit);
    if (seen.size === seen.add(node).size) continue;
    const { options, prefix, rest, patterned, conditional } = node;
    const others = [options, prefix, rest ?? [], patterned.map(([, child]) => child), conditional];
    for (const child of others.flat().reverse())
      waiting.push({ node: child, required: false, from: visit });
    for (const [name, child] of [...(node.properties ?? [])].reverse())
      waiting.push({ node: child, required: node.required.has(name), name, from: visit });
  }
  return undefined;
}

export function holds(shape: Shape, ...kinds: Kind[]): boolean {
  return findShape(shape, ({ kind }) => kinds.includes(kind)) !== undefined;
}

export interface Field {
  /** One shape for each alternative of the object that has this field. */
  shapes: Shape[];
  required: boolean;
}

/** The fields of an object, or of a union of objects taken together. */
export function fieldsOf(shape: Shape): Map<string, Field> {
  const objects = alternativesOf(shape).filter(({ kind }) => kind === 'object');
  const fields = new Map<string, Field>();
  for (const [name, field] of objects.flatMap(({ properties }) => [...(properties ?? [])])) {
    const required = objects.every((object) => object.required.has(name));
    fields.set(name, { shapes: [...(fields.get(name)?.shapes ?? []), field], required });
  }
  return fields;
}

/** The media types that a file's schema lists. */
export function mediaTypesOf({ rules }: Shape): string[] {
  const choices = Array.isArray(rules.anyOf) ? (rules.anyOf as JsonSchema[]) : [rules];
  return choices.flatMap(({ contentMediaType: type }) => (typeof type === 'string' ? type : []));
}

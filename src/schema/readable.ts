import { alternativesOf, childOf, findShape } from './inspect-shape.js';
import { entriesOf, fieldsToSend, textOf } from './json-form.js';
import type { Shape } from './shape.js';

// A result holds more than plain data: documents, ids, Maps and Sets. A validator would refuse
// them, or copy their inner state. Each is put in the form that its place in the schema asks for.

/** What the shapes that are possible at one place ask for. */
interface Place {
  kinds: ReadonlySet<Shape['kind']>;
  /** Some object here takes fields that it does not list. */
  open: boolean;
  listed: readonly string[];
  under(key: string | number): Place;
}

function isOpen({ kind, properties, rest }: Shape): boolean {
  return kind === 'object' && (!properties || rest !== undefined);
}

/** Whether a schema may accept, and spoil, a value that it cannot read. Any other refuses it. */
export function acceptsUnread(shape: Shape): boolean {
  const isLenient = (node: Shape): boolean =>
    isOpen(node) || (node.kind === 'object' && node.required.size === 0);
  return findShape(shape, isLenient) !== undefined;
}

function placeOf(root: Shape): Place {
  const ids = new Map<Shape, number>();
  const places = new Map<string, Place>();
  function find(candidates: readonly Shape[]): Place {
    const shapes = [...new Set(candidates.flatMap(alternativesOf))];
    const id = shapes.map((shape) => ids.get(shape) ?? ids.set(shape, ids.size).size - 1).join();
    if (!places.has(id)) places.set(id, create(shapes));
    return places.get(id)!;
  }
  function create(shapes: readonly Shape[]): Place {
    const listed = new Set(shapes.flatMap(({ properties }) => [...(properties?.keys() ?? [])]));
    const tuple = Math.max(0, ...shapes.map(({ prefix }) => prefix.length));
    const children = new Map<string | number | undefined, Place>();
    return {
      kinds: new Set(shapes.map(({ kind }) => kind)),
      open: shapes.some(isOpen),
      listed: [...listed],
      under(key) {
        // All other items share one place, and so do all other fields.
        const slot =
          typeof key === 'number' ? Math.min(key, tuple) : listed.has(key) ? key : undefined;
        if (!children.has(slot))
          children.set(slot, find(shapes.flatMap((shape) => childOf(shape, key) ?? [])));
        return children.get(slot)!;
      },
    };
  }
  return find([root]);
}

function readItems(place: Place, items: readonly unknown[]): unknown {
  let copy: unknown[] | undefined;
  for (let at = 0; at < items.length; at++) {
    const item = items[at];
    if (typeof item !== 'object') continue;
    const read = readAt(place.under(at), item);
    if (read !== item) (copy ??= Array.from(items))[at] = read;
  }
  return copy ?? items;
}

function readFields(place: Place, given: object): unknown {
  const value = (given instanceof Map ? entriesOf(given) : given) as Record<string, unknown>;
  const sent = place.open ? fieldsToSend(value) : value;
  const changed: [string, unknown][] = [];
  const visit = (name: string, field: unknown): void => {
    const read = typeof field === 'object' ? readAt(place.under(name), field) : field;
    if (read !== field) changed.push([name, read]);
  };
  const listed = (name: string): unknown => (value[name] === undefined ? sent[name] : value[name]);
  for (const name of place.listed) visit(name, listed(name));
  if (place.open)
    for (const name of Object.keys(sent)) if (!place.listed.includes(name)) visit(name, sent[name]);
  if (sent === value && changed.length === 0) return value;
  // A spread would miss the listed fields that are getters.
  const present = place.listed.filter((name) => listed(name) !== undefined);
  return {
    ...(place.open || !('toJSON' in value) ? sent : undefined),
    ...Object.fromEntries([...present.map((name) => [name, listed(name)]), ...changed]),
  };
}

function readAt(place: Place, value: object | null): unknown {
  const { kinds } = place;
  if (value === null || value instanceof Blob) return value;
  if (Array.isArray(value)) return kinds.has('array') ? readItems(place, value) : value;
  if (value instanceof Set) return kinds.has('array') ? readItems(place, [...value]) : value;
  const takenAsItIs = kinds.has('any') || (kinds.has('date') && value instanceof Date);
  const text = kinds.has('string') && !takenAsItIs ? textOf(value) : undefined;
  return text ?? (kinds.has('object') ? readFields(place, value) : value);
}

/** Gives a value in a form that a schema of this shape can read: the value itself, if it has one. */
export function readableFor(shape: Shape): (value: object) => unknown {
  const place = placeOf(shape);
  return (value) => readAt(place, value);
}

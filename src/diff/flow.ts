import type { Level, Pair } from './types.js';

/** Which way a value travels. A webhook's body travels as a response does, and its answer as a request. */
export interface Flow {
  /** Whether the client writes the value. */
  inbound: boolean;
  /** The level of a change that allows fewer values. */
  narrowed: Level;
  widened: Level;
  /** The flag of a field that is never sent this way. */
  barred: 'readOnly' | 'writeOnly';
}

export const TO_API: Flow = {
  inbound: true,
  narrowed: 'breaking',
  widened: 'safe',
  barred: 'readOnly',
};

export const TO_CLIENT: Flow = {
  inbound: false,
  narrowed: 'safe',
  widened: 'breaking',
  barred: 'writeOnly',
};

/** The client keeps to the old API and the server to the new, so each writes by one and reads by the other. */
export function ends<Item>(flow: Flow, [before, after]: Pair<Item>): [sent: Item, taken: Item] {
  return flow.inbound ? [before, after] : [after, before];
}

export function both<From, To>(
  pair: Pair<From>,
  change: (item: From, side: 0 | 1) => To,
): Pair<To> {
  return [change(pair[0], 0), change(pair[1], 1)];
}

/** The entries of two maps by key, the old one's first. */
export function byKey<Key, Item>([before, after]: Pair<ReadonlyMap<Key, Item>>): [
  Key,
  Pair<Item | undefined>,
][] {
  const keys = new Set([...before.keys(), ...after.keys()]);
  return [...keys].map((key) => [key, [before.get(key), after.get(key)]]);
}

/** The change in a field, parameter, header or body being there at all, or having to be. */
export function comparePresence(
  flow: Flow,
  [before, after]: Pair<{ required?: boolean | undefined } | undefined>,
): { level: Level; predicate: string } | undefined {
  if (!after) return before && { level: flow.widened, predicate: 'was removed' };
  if (!before) {
    return after.required && flow.inbound
      ? { level: 'breaking', predicate: 'was added, and is required' }
      : { level: 'safe', predicate: 'was added' };
  }
  if (!before.required === !after.required) return undefined;
  return after.required
    ? { level: flow.narrowed, predicate: 'is now required' }
    : { level: flow.widened, predicate: 'is now optional' };
}

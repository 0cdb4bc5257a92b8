import type { Unchecked } from '../router/handler-types.js';
import { isObject } from '../startup/check-options.js';
import { once } from '../startup/once.js';

function isDocument(value: unknown): boolean {
  return isObject(value) && '$__' in value && typeof value.toJSON === 'function';
}

/** Readable, as on the document, though not sent unless something asks for it. */
function offer(data: unknown, [name, ...inner]: string[], read: () => unknown): void {
  if (!isObject(data)) return;
  const set = (value: unknown, enumerable = true): unknown =>
    Object.defineProperty(data, name!, { value, enumerable, writable: true, configurable: true });
  if (inner.length > 0) {
    if (!(name! in data)) set({}, false);
    offer(data[name!], inner, read);
  } else if (!(name! in data)) {
    Object.defineProperty(data, name!, { get: read, set, configurable: true });
  }
}

/** Gives the JSON of a document, and of each one inside it, the virtuals that `toJSON` left out. */
function offerVirtuals(source: Unchecked, data: unknown): void {
  if (typeof source !== 'object' || source === null || source === data) return;
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return;
  for (const [key, inner] of Object.entries(data)) {
    if (typeof inner === 'object')
      offerVirtuals(source instanceof Map ? source.get(key) : source[key], inner);
  }
  // A nested path looks like a document, and its virtuals are its owner's.
  if (!isDocument(source) || source.$__isNested) return;
  const { virtuals, nested } = source.$__schema;
  // `toJSON` drops a nested object that is empty.
  for (const path of Object.keys(nested))
    offer(
      data,
      path.split('.'),
      once(() => ({})),
    );
  for (const path of new Set(['id', ...Object.keys(virtuals)]))
    offer(
      data,
      path.split('.'),
      once(() => dataOfAll(source.get(path))),
    );
}

function dataOfAll(value: unknown): unknown {
  return Array.isArray(value) ? Array.from(value, dataOf) : dataOf(value);
}

/**
 * A document as its `toJSON()` shows it; any other value as it is. Spreading a document itself, as
 * a transform does, would copy Mongoose's inner state, with every hidden field.
 */
export function dataOf(value: unknown): unknown {
  if (!isDocument(value)) return value;
  const data: unknown = (value as { toJSON(): unknown }).toJSON();
  offerVirtuals(value, data);
  return data;
}

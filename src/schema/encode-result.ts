import { once } from '../startup/once.js';
import { acceptsUnread, readableFor } from './readable.js';
import type { Shape } from './shape.js';
import type { Checked, Schema } from './types.js';

/**
 * Makes `encode` take documents, ids, Maps and Sets. Most schemas refuse what they cannot read, so
 * their results are only looked through after a refusal, and plain data costs nothing more.
 */
export function encodingResults(encode: Schema['encode'], shape: () => Shape): Schema['encode'] {
  const prepared = once(() => {
    const root = shape();
    return { read: readableFor(root), always: acceptsUnread(root) };
  });
  function again(value: object, checked: Checked): Checked | Promise<Checked> {
    if (!checked.issues) return checked;
    const readable = prepared().read(value);
    return readable === value ? checked : encode(readable);
  }
  return (value) => {
    if (typeof value !== 'object' || value === null) return encode(value);
    const { read, always } = prepared();
    if (always) return encode(read(value));
    const checked = encode(value);
    return checked instanceof Promise
      ? checked.then((settled) => again(value, settled))
      : again(value, checked);
  };
}

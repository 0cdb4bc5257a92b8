import type { OutgoingMessage } from 'node:http';
import { http } from '../startup/node-http.js';

// Node joins a response's head from its headers, a piece at a time. The lines of headers that never
// change are joined once here, and handed to it as part of the status line. This assumes that
// `_storeHeader(statusLine, store)` makes the head; `prepareHead` tries that. If not, or once one of
// those headers has been changed or removed, Node joins them all.

export type Store = Record<string, [name: string, value: string]>;
export type Holder = Record<symbol, Store | null>;
type StoreHeader = (this: Head, statusLine: string, headers: unknown) => void;
export type Head = OutgoingMessage & { _storeHeader?: StoreHeader; _header?: string | null };

// It inherits nothing, as Node's own, but V8 keeps an instance in its quick form.
function Headers(): void {}
Headers.prototype = Object.create(null);

export function emptyStore(): Store {
  return new (Headers as unknown as new () => Store)();
}

/** The headers after the fixed ones, if those still stand first, as they were. */
function headersAfter(fixed: readonly Store[string][], store: Store): Store | undefined {
  const rest = emptyStore();
  let at = 0;
  for (const key in store) {
    const header = store[key]!;
    if (at >= fixed.length) rest[key] = header;
    else if (header[0] !== fixed[at]![0] || header[1] !== fixed[at]![1]) return undefined;
    at++;
  }
  return at >= fixed.length ? rest : undefined;
}

/** Gives a `_storeHeader` for responses that start with the headers of `sample`. */
export function prepareHead(key: symbol, sample: OutgoingMessage): StoreHeader | undefined {
  const store = (sample as unknown as Holder)[key];
  const fixed = Object.values(store ?? {});
  const lines = fixed.map(([name, value]) => `${name}: ${value}\r\n`).join('');

  const storeHeader: StoreHeader = function (statusLine, headers) {
    const inherited = (Object.getPrototypeOf(this) as Head)._storeHeader!;
    const holder = this as unknown as Holder;
    const all = holder[key];
    const rest = all && headers === all ? headersAfter(fixed, all) : undefined;
    if (!rest) return inherited.call(this, statusLine, headers);
    // Node checks each header again, unless it is given the response's own store.
    holder[key] = rest;
    try {
      inherited.call(this, statusLine + lines, rest);
    } finally {
      holder[key] = all!;
    }
  };

  function headBy(make: StoreHeader | undefined): unknown {
    const probe: Head = Object.assign(new http.OutgoingMessage(), { [key]: store });
    make?.call(probe, 'HTTP/1.1 200 OK\r\n', store);
    return probe._header;
  }
  try {
    const usual = headBy((sample as Head)._storeHeader);
    return typeof usual === 'string' && headBy(storeHeader) === usual ? storeHeader : undefined;
  } catch {
    return undefined;
  }
}

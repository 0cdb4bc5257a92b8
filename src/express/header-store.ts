import type { ServerResponse } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import { http } from '../startup/node-http.js';
import { once } from '../startup/once.js';
import { emptyStore, prepareHead, type Head, type Holder } from './fixed-head.js';
import { unguarded } from './response-methods.js';

// `setHeader` checks each name and value anew, and keeps them in a hash table. Headers that never
// change are checked once here, and put on a response that has none yet as one plain object. This
// assumes that Node keeps them under one symbol, as `{ 'x-a': ['X-A', value] }`; `findStore` tries
// that. If not, or where someone has wrapped `setHeader`, that method is called for each.

/** A header to set or, with no value, to remove. */
export type HeaderChange = readonly [name: string, value: string | undefined];

/** Node acts on these, and notes their removal, so as not to add them by itself. */
const FRAMING = /^(connection|content-length|date|keep-alive|transfer-encoding|expect|trailer)$/i;

function findStore(): symbol | undefined {
  const probe = new http.OutgoingMessage();
  const holder = probe as unknown as Holder;
  const empty = Object.getOwnPropertySymbols(holder).filter((key) => holder[key] === null);
  probe.setHeader('X-A', 'b');
  return empty.find((key) => isDeepStrictEqual({ ...holder[key] }, { 'x-a': ['X-A', 'b'] }));
}

function changeEach(res: ServerResponse, changes: readonly HeaderChange[]): void {
  for (const [name, value] of changes) {
    if (value === undefined) res.removeHeader(name);
    else res.setHeader(name, value);
  }
}

/** Makes the same changes to one response after another. */
export function prepareHeaders(changes: readonly HeaderChange[]): (res: ServerResponse) => void {
  const key = findStore();
  if (!key || changes.some(([name]) => FRAMING.test(name)))
    return (res) => changeEach(res, changes);

  const sample = new http.OutgoingMessage() as ServerResponse;
  changeEach(sample, changes);
  const entries = Object.entries((sample as unknown as Holder)[key] ?? {});
  const { setHeader, removeHeader } = sample;
  const storeHeader = prepareHead(key, sample);

  return (res) => {
    const holder = res as unknown as Holder;
    const untouched =
      unguarded(res, res.setHeader) === setHeader &&
      unguarded(res, res.removeHeader) === removeHeader;
    if (holder[key] !== null || !untouched || res.headersSent) return changeEach(res, changes);
    const store = emptyStore();
    // Each pair is new, since `appendHeader` changes it in place.
    for (const entry of entries) store[entry[0]] = [entry[1][0], entry[1][1]];
    holder[key] = store;
    if (storeHeader && !Object.hasOwn(res, '_storeHeader'))
      (res as Head)._storeHeader = storeHeader;
  };
}

const UTF8_JSON = 'application/json; charset=utf-8';

const nodesOwn = once(() => ({
  key: findStore(),
  setHeader: http.OutgoingMessage.prototype.setHeader,
}));

/** Sets the two headers of every JSON body, which need no check. */
export function setJsonHeaders(res: ServerResponse, length: number): void {
  const { key, setHeader } = nodesOwn();
  const store =
    key && unguarded(res, res.setHeader) === setHeader && (res as unknown as Holder)[key];
  if (store) {
    store['content-type'] = ['Content-Type', UTF8_JSON];
    store['content-length'] = ['Content-Length', `${length}`];
  } else {
    res.setHeader('Content-Type', UTF8_JSON);
    res.setHeader('Content-Length', `${length}`);
  }
}

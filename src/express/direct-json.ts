import express, { type Response } from 'express';
import { etagOf } from './default-etag.js';
import { setJsonHeaders } from './header-store.js';
import { endWithText } from './one-write.js';
import { unguarded, type Method } from './response-methods.js';

// `res.json` goes through `res.send`, which parses and formats the content type and reads each
// setting by method call. When nobody has wrapped either, the same bytes can be written directly.

/**
 * A method counts as Express's own only if its source reads exactly the settings that this file
 * accounts for. A wrapper reads none, and a later Express may read more.
 */
function ownMethod(method: unknown, settings: readonly string[]): unknown {
  const read = [
    ...String(method).matchAll(/(?<!this)\.(?:get|enabled|disabled)\(["'`](.+?)["'`]\)/g),
  ];
  const names = read.map((match) => match[1]).sort();
  return names.join() === settings.join() ? method : undefined;
}

const JSON_SETTINGS = ['json escape', 'json replacer', 'json spaces'];
export const EXPRESS_JSON = ownMethod(express.response.json, JSON_SETTINGS);
export const EXPRESS_SEND = ownMethod(express.response.send, ['etag fn']);

/** Whether this sender would only stringify a body, and nobody else would see it as a value. */
export function onlyStringifies(res: Response, json: Method): boolean {
  const { settings } = res.app;
  return (
    json === EXPRESS_JSON &&
    unguarded(res, res.send) === EXPRESS_SEND &&
    !settings['json spaces'] &&
    !settings['json replacer'] &&
    !settings['json escape']
  );
}

/** Whether the response is the common case, which `writeJson` covers. */
export function isOrdinaryJson(res: Response): boolean {
  const { statusCode } = res;
  return (
    statusCode !== 204 &&
    statusCode !== 205 &&
    statusCode !== 304 &&
    !res.hasHeader('content-type') &&
    !res.hasHeader('transfer-encoding')
  );
}

/** Node sends text in one write with the headers; long text is cheaper encoded once, here. */
export function toBody(text: string): string | Buffer {
  return text.length <= 16_384 && Buffer.byteLength(text) === text.length
    ? text
    : Buffer.from(text);
}

/** The body is bytes, or text that is all ASCII. */
export function writeJson(res: Response, body: string | Buffer): void {
  const { req } = res;
  const makeEtag = res.app.settings['etag fn'] as Parameters<typeof etagOf>[1] | undefined;
  const etag = makeEtag && !res.getHeader('etag') ? etagOf(body, makeEtag) : undefined;
  setJsonHeaders(res, body.length);
  if (etag) res.setHeader('ETag', etag);

  const { headers } = req;
  if ((headers['if-none-match'] || headers['if-modified-since']) && req.fresh) {
    res.statusCode = 304;
    res.removeHeader('Content-Type');
    res.removeHeader('Content-Length');
    res.end('');
  } else if (req.method === 'HEAD') {
    res.end();
  } else if (typeof body === 'string') {
    endWithText(res, body);
  } else {
    res.end(body);
  }
}

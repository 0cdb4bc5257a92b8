import express, { type Response } from 'express';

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

/** Whether the response is the common case, which `writeJsonText` covers. */
export function isOrdinaryJson(res: Response): boolean {
  const { settings } = res.app;
  const { statusCode } = res;
  return (
    !settings['json spaces'] &&
    !settings['json replacer'] &&
    !settings['json escape'] &&
    statusCode !== 204 &&
    statusCode !== 205 &&
    statusCode !== 304 &&
    !res.hasHeader('content-type') &&
    !res.hasHeader('transfer-encoding')
  );
}

export function writeJsonText(res: Response, text: string): void {
  const { req } = res;
  const makeEtag: unknown = res.app.settings['etag fn'];
  const tagged = typeof makeEtag === 'function' && !res.getHeader('etag');
  // Node sends text in one write with the headers; long text is cheaper encoded once, here.
  const body = tagged || text.length > 16_384 ? Buffer.from(text) : text;

  res.setHeader('Content-Type', 'application/json; charset=utf-8');
  res.setHeader('Content-Length', `${Buffer.byteLength(body)}`);
  const etag: string | undefined = tagged ? makeEtag(body) : undefined;
  if (etag) res.setHeader('ETag', etag);

  const { headers } = req;
  if ((headers['if-none-match'] || headers['if-modified-since']) && req.fresh) {
    res.statusCode = 304;
    res.removeHeader('Content-Type');
    res.removeHeader('Content-Length');
    res.end('');
  } else if (req.method === 'HEAD') {
    res.end();
  } else {
    res.end(body, 'utf8');
  }
}

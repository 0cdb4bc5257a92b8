import crypto from 'node:crypto';
import express from 'express';
import { once } from '../startup/once.js';

// Express's default ETag takes a Buffer and makes a Hash object for each response. One call gives
// the same tag. This assumes what the tag is made of; `defaultMaker` tries that.

type Maker = (body: Buffer) => string | undefined;

/** Text must be ASCII, so that its length is that of its bytes. */
function weakTag(body: string | Buffer): string {
  return `W/"${body.length.toString(16)}-${crypto.hash('sha1', body, 'base64').slice(0, 27)}"`;
}

const defaultMaker = once((): Maker | undefined => {
  const maker = express().get('etag fn') as Maker;
  const sample = '{"status":"ok","result":null}';
  const isSame = 'hash' in crypto && maker(Buffer.from(sample)) === weakTag(sample);
  return isSame ? maker : undefined;
});

/** What an app's `etag fn` makes of a body, which is ASCII text or bytes. */
export function etagOf(body: string | Buffer, maker: Maker): string | undefined {
  if (maker === defaultMaker()) return weakTag(body);
  return maker(typeof body === 'string' ? Buffer.from(body) : body);
}

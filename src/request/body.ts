import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { FORM_TYPE, isStructured, parseContentType } from '../http/media-type.js';
import type { Schema } from '../schema/types.js';
import { hasBody, isConsumed, readBytes } from './body-stream.js';
import { isAccepted, isUpload, unsupportedType } from './body-types.js';
import { adoptBody } from './earlier-parser.js';
import { checkCharset, parseBody } from './parse-body.js';

export { defaultBodyTypes } from './body-types.js';

/** How a route takes its body. */
export interface BodyRules {
  schema: Schema | undefined;
  /** With none, any type passes, and only JSON and URL-encoded forms are read. */
  types: readonly string[] | undefined;
  raw: boolean;
}

export type RawRequest = Request & { rawBody?: Buffer };

function bytesLeftBy({ body }: Request): Buffer {
  if (Buffer.isBuffer(body)) return body;
  throw new Error(
    'rawBody needs the bytes, but an earlier parser has read them. Mount it after this route',
  );
}

/** The step that checks the media type and fills `req.body`, uploads aside. */
export function prepareBody(
  { schema, types, raw }: BodyRules,
  limits: Limits,
): (req: RawRequest) => Promise<void> | void {
  const takesForms = !types || isAccepted(FORM_TYPE, types);

  function acceptEmpty(req: RawRequest, type: string): void {
    if (raw) req.rawBody ??= Buffer.alloc(0);
    // The adapters for Lambda put the bytes there beforehand, even if there are none.
    if (schema && Buffer.isBuffer(req.body) && req.body.length === 0 && !isConsumed(req))
      req.body = undefined;
    // A form of unticked boxes has no bytes, yet it was sent.
    if (type === FORM_TYPE && takesForms && !schema?.optional) req.body ??= {};
  }

  return (req) => {
    const contentType = parseContentType(req.headers['content-type']);
    const { type } = contentType;
    if (!hasBody(req)) return acceptEmpty(req, type);
    if (types && !isAccepted(type, types)) {
      const refusal = (): Error => unsupportedType(type, types);
      if (req.headers['content-length'] !== undefined || isConsumed(req)) throw refusal();
      // Some clients and proxies send no body as a chunked one with no chunks.
      return readBytes(req, limits, 0, refusal).then(() => acceptEmpty(req, type));
    }

    const shape = schema?.shape('request');
    if (isConsumed(req)) {
      if (raw) req.rawBody ??= bytesLeftBy(req);
      req.body = adoptBody(req, contentType, limits, shape);
      return;
    }
    if (shape ? isUpload(type, shape) : !raw && !isStructured(type)) return;
    checkCharset(contentType);
    return readBytes(req, limits).then((bytes) => {
      if (bytes.length === 0) return acceptEmpty(req, type);
      if (raw) req.rawBody = bytes;
      req.body = parseBody(req, bytes, contentType, limits, shape);
    });
  };
}

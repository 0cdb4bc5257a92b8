import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import type { RequestHandler } from 'express';
import { once } from '../startup/once.js';

/** Serves a file of the docs page. It is read at its first request, and kept. */
export function serveAsset(name: string, read: (name: string) => Buffer): RequestHandler {
  const asset = once(() => {
    const bytes = read(name);
    return { bytes, etag: `W/"${createHash('sha256').update(bytes).digest('base64url')}"` };
  });
  return (_req, res) => {
    const { bytes, etag } = asset();
    if (!res.hasHeader('Cache-Control')) res.setHeader('Cache-Control', 'public, max-age=0');
    res.type(extname(name)).setHeader('ETag', etag).send(bytes);
  };
}

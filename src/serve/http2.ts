import type { ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { Readable, Stream } from 'node:stream';
import { http } from '../startup/node-http.js';
import { noteAbandoned } from './abandoned.js';

// Express gives each request and response a prototype that descends from HTTP/1's classes, whose
// methods cannot work on HTTP/2's objects. Here each such object gets the members of its own class
// as own properties, which no later change of prototype can hide.

/** Node's default `requestTimeout`, which it applies to HTTP/1 alone. */
const REQUEST_TIMEOUT_MS = 300_000;

function pinMembers(target: object, base: object): void {
  let from = Object.getPrototypeOf(target) as object;
  for (; from !== base; from = Object.getPrototypeOf(from) as object) {
    for (const key of Reflect.ownKeys(from)) {
      if (Object.hasOwn(target, key)) continue;
      Object.defineProperty(target, key, Object.getOwnPropertyDescriptor(from, key)!);
    }
  }
}

function field(value: unknown): PropertyDescriptor {
  return { value, configurable: true, writable: true };
}

/** Middleware looks for the host, and for signs of a body, where HTTP/1 has them. */
function http1Headers({ headers, authority, stream }: Http2ServerRequest): object {
  const regular = Object.entries(headers).filter(([name]) => !name.startsWith(':'));
  const unsized = !stream.endAfterHeaders && headers['content-length'] === undefined;
  return {
    ...Object.fromEntries(regular),
    host: authority,
    ...(unsized && { 'transfer-encoding': 'chunked' }),
  };
}

function limitUploadTime({ stream, socket }: Http2ServerRequest): void {
  const { server } = socket as { server?: { requestTimeout?: number } };
  const ms = server?.requestTimeout ?? REQUEST_TIMEOUT_MS;
  if (stream.endAfterHeaders || ms === 0) return;
  const timer = setTimeout(() => {
    if (!stream.state.remoteClose) stream.destroy(new Error('The request took too long to arrive'));
  }, ms).unref();
  stream.once('close', () => clearTimeout(timer));
}

/** Lets an HTTP/2 request pass through Express. Any other is left alone. */
export function adaptHttp2(request: { httpVersionMajor: number }, response: object): void {
  if (request.httpVersionMajor !== 2 || request instanceof http.IncomingMessage) return;
  const req = request as Http2ServerRequest;
  const res = response as Http2ServerResponse;
  const { stream, destroy } = res;
  Object.defineProperties(req, {
    headers: field(http1Headers(req)),
    _destroy: field(Readable.prototype._destroy),
  });
  Object.defineProperties(res, {
    destroyed: { get: () => stream.destroyed, configurable: true },
    writableNeedDrain: { get: () => stream.writableNeedDrain, configurable: true },
    // With no error, the client would take the part that it got for the whole.
    destroy: field((error = new Error('The response was cut')) => destroy.call(res, error)),
  });
  pinMembers(req, Readable.prototype);
  pinMembers(res, Stream.prototype);
  // Node would end the body as if it were complete.
  req.once('aborted', () => req.destroy());
  stream.once('aborted', () => noteAbandoned(response as ServerResponse));
  limitUploadTime(req);
}

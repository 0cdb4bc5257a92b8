import type { Server, ServerOptions } from 'node:http';
import type { Application } from 'express';
import { http } from '../startup/node-http.js';

// Express swaps the prototype of each request and response, after which V8 can no longer treat two
// of them as the same shape. A server that makes them with the app's prototypes to begin with turns
// the swap into a no-op. This assumes that Express swaps to `app.request` and `app.response`, and
// that the constructors are Node's, and plain functions. If not, or on another server, the swap
// happens.

type Constructor = new (...given: never[]) => object;

/** Not a class, which cannot be given a prototype that exists already. */
export function constructorFor<Base extends Constructor>(base: Base, prototype: unknown): Base {
  if (!(prototype instanceof base) || /^class\b/.test(`${base}`)) return base;
  function Ready(this: object, ...given: unknown[]): void {
    Reflect.apply(base, this, given);
  }
  Ready.prototype = prototype;
  // V8 sizes an object by the fields that its constructor, and those it inherits from, assign.
  return Object.setPrototypeOf(Ready, base) as Base;
}

/** The events, other than `request`, that hand out a request. */
const BESIDE_THE_APP = new Set<unknown>([
  'upgrade',
  'connect',
  'checkContinue',
  'checkExpectation',
]);

/**
 * A request that is not the app's, such as a WebSocket's, gets Node's prototype back: on Express's,
 * `query` and `ip` cannot be assigned. Socket.IO puts a listener of its own in the app's place.
 */
function restoreForOthers(server: Server, app: Application): void {
  server.emit = function emit(this: Server, ...given: [string, ...unknown[]]): boolean {
    const [event, req, res] = given;
    if (event === 'request' ? this.listenerCount(event, app) === 0 : BESIDE_THE_APP.has(event)) {
      restore(req, Reflect.get(app, 'request'), http.IncomingMessage);
      restore(res, Reflect.get(app, 'response'), http.ServerResponse);
    }
    // Looked up each time, since a tracer may patch it at any.
    return (Object.getPrototypeOf(this) as NodeJS.EventEmitter).emit.apply(this, given);
  };
}

function restore(made: unknown, ready: unknown, base: { prototype: object }): void {
  if (made && Object.getPrototypeOf(made) === ready) Object.setPrototypeOf(made, base.prototype);
}

/** A server for an app, built by the toolkit or not, or for any other request listener. */
export function createAppServer(app: Application): Server {
  // Their constructors are their own, and may change with any release.
  if (process.versions.bun || process.versions.deno) return http.createServer(app);
  const options: ServerOptions = {
    IncomingMessage: constructorFor(http.IncomingMessage, Reflect.get(app, 'request')),
    ServerResponse: constructorFor<typeof http.ServerResponse>(
      http.ServerResponse,
      Reflect.get(app, 'response'),
    ),
  };
  const server = http.createServer(options, app);
  restoreForOthers(server, app);
  return server;
}

/** Makes `app.listen` use such a server, unless something such as express-ws has replaced it. */
export function readyPrototypes(app: Application): void {
  if (!`${app.listen}`.includes('createServer(this)')) return;

  // As Express's own `listen`, whose callback also gets the error of a failed start.
  app.listen = function listen(this: Application, ...given: unknown[]): Server {
    const server = createAppServer(this);
    const callback = given.at(-1);
    if (typeof callback !== 'function') return server.listen(...(given as []));
    let called = false;
    const done = (...error: [Error?]): void => {
      if (called) return;
      called = true;
      callback.apply(server, error);
    };
    return server.once('error', done).listen(...(given.slice(0, -1) as []), done);
  };
}

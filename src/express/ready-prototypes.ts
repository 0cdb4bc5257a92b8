import type { Server, ServerOptions } from 'node:http';
import type { Application } from 'express';
import { http } from '../startup/node-http.js';

// Express swaps the prototype of each request and response, after which V8 can no longer treat two
// of them as the same shape. A server that makes them with the app's prototypes to begin with turns
// the swap into a no-op. This assumes that Express swaps to `app.request` and `app.response`, and
// that Node's constructors are plain functions. If not, or on another server, the swap happens.

type Constructor = new (...given: never[]) => object;

/** Not a class, which cannot be given a prototype that exists already. */
export function constructorFor<Base extends Constructor>(base: Base, prototype: unknown): Base {
  if (!(prototype instanceof base) || /^class\b/.test(`${base}`)) return base;
  const initialize = base as unknown as (this: object, source: unknown, options: unknown) => void;
  function Ready(this: object, source: unknown, options: unknown): void {
    initialize.call(this, source, options);
  }
  Ready.prototype = prototype;
  // V8 sizes an object by the fields that its constructor, and those it inherits from, assign.
  return Object.setPrototypeOf(Ready, base) as Base;
}

/** A server for an app, built by the toolkit or not, or for any other request listener. */
export function createAppServer(app: Application): Server {
  const options: ServerOptions = {
    IncomingMessage: constructorFor(http.IncomingMessage, Reflect.get(app, 'request')),
    ServerResponse: constructorFor<typeof http.ServerResponse>(
      http.ServerResponse,
      Reflect.get(app, 'response'),
    ),
  };
  return http.createServer(options, app);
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

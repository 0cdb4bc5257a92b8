import {
  createServer,
  IncomingMessage,
  ServerResponse,
  type Server,
  type ServerOptions,
} from 'node:http';
import type { Application } from 'express';

// Express swaps the prototype of each request and response, after which V8 can no longer treat two
// of them as the same shape. A server that makes them with the app's prototypes to begin with turns
// the swap into a no-op. This assumes only that Express swaps to `app.request` and `app.response`;
// on any other server the swap happens as ever.

const SERVER_OPTIONS = Symbol.for('expressive-kit.serverOptions');

function adopt<Prototype extends object>(
  Subclass: { prototype: object },
  current: Prototype,
): Prototype {
  Object.setPrototypeOf(Subclass.prototype, Object.getPrototypeOf(current) as object);
  return Object.defineProperties(
    Subclass.prototype,
    Object.getOwnPropertyDescriptors(current),
  ) as Prototype;
}

/** A server for an app, built by the toolkit or not. */
export function createAppServer(app: Application): Server {
  return createServer((Reflect.get(app, SERVER_OPTIONS) as ServerOptions | undefined) ?? {}, app);
}

export function readyPrototypes(app: Application): void {
  class AppRequest extends IncomingMessage {}
  class AppResponse extends ServerResponse {}
  Reflect.set(app, 'request', adopt(AppRequest, Reflect.get(app, 'request') as object));
  Reflect.set(app, 'response', adopt(AppResponse, Reflect.get(app, 'response') as object));
  Reflect.set(app, SERVER_OPTIONS, { IncomingMessage: AppRequest, ServerResponse: AppResponse });

  // As Express's own `listen`, whose callback also gets the error of a failed start.
  app.listen = (...given: unknown[]): Server => {
    const server = createAppServer(app);
    const callback =
      typeof given.at(-1) === 'function' ? (given.pop() as (error?: Error) => void) : undefined;
    let called = false;
    const done = (...error: [Error?]): void => {
      if (called) return;
      called = true;
      callback?.apply(server, error);
    };
    if (callback) server.once('error', done).once('listening', done);
    return server.listen(...(given as []));
  };
}

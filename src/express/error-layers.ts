import type { Server } from 'node:http';
import type { Application, Request } from 'express';
import { SETTINGS, stackOf, type Layer } from './layers.js';

function hasErrorLayer(stack: readonly Layer[]): boolean {
  return stack.some(
    ({ handle }) => handle.length === 4 || (handle.stack && hasErrorLayer(handle.stack)),
  );
}

/** Whether it is certain that an error would reach nothing but Express's HTML page. */
export function lacksErrorMiddleware(req: Request): boolean {
  let app: Application & { parent?: Application } = req.app;
  for (;;) {
    if (SETTINGS in app || hasErrorLayer(stackOf(app))) return false;
    if (!app.parent) break;
    app = app.parent;
  }
  // An app that its server does not call directly may sit under handlers that cannot be seen.
  const { server } = req.socket as { server?: Server };
  return server?.listeners('request').includes(app as never) ?? false;
}

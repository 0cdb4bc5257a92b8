import type { Server } from 'node:http';
import type { Application, Request } from 'express';
import { handlerOf, SETTINGS, stackOf, type Layer } from './layers.js';

type MountedApp = Application & { parent?: MountedApp };

function hasErrorLayer(stack: readonly Layer[]): boolean {
  return stack.some(
    (layer) => layer.handle.length === 4 || hasErrorLayer(handlerOf(layer).stack ?? []),
  );
}

/** Whether it is certain that an error would reach nothing but Express's HTML page. */
export function lacksErrorMiddleware(req: Request): boolean {
  const { server } = req.socket as { server?: Server };
  const served: unknown[] = server?.listeners('request') ?? [];
  for (let app: MountedApp | undefined = req.app; app; app = app.parent) {
    if (SETTINGS in app || hasErrorLayer(stackOf(app))) return false;
    if (served.includes(app)) return true;
  }
  // An app that its server does not call directly may sit under handlers that cannot be seen.
  return false;
}

import type { Application, Request, Response } from 'express';
import type { Settings } from '../declaration/settings.js';
import { answerError } from '../errors/middleware.js';
import { answerNotFound } from '../errors/not-found.js';
import { watchOutcome } from '../errors/report.js';
import { recordMounts, SETTINGS } from '../express/layers.js';
import { readyPrototypes } from '../express/ready-prototypes.js';
import { extendRequest } from '../request/request-extensions.js';
import { exchangeOf } from '../response/exchange.js';
import { guardJson, guardPrototype } from '../response/guards.js';
import { watchOutsideRoutes } from '../router/deadline.js';
import { adaptHttp2 } from '../serve/http2.js';

type Handle = (req: Request, res: Response, parent?: (error?: unknown) => void) => void;

/**
 * Answers what falls through the app. It is the app's final callback and no middleware, so routes
 * that are added later still come first.
 */
function answerLeftovers(app: Application, settings: Settings): void {
  const handle = Reflect.get(app, 'handle') as Handle;
  const withFallback: Handle = (req, res, parent) => {
    adaptHttp2(req, res);
    const exchange = exchangeOf(req, res);
    const outer = exchange.policy;
    exchange.policy = settings;
    watchOutcome(exchange, settings.hooks, settings.log);
    guardJson(exchange);
    handle.call(app, req, res, (error) => {
      if (error) return answerError(error, req, res, settings);
      if (!parent) return answerNotFound(req, res, settings);
      exchange.policy = outer;
      parent();
    });
    watchOutsideRoutes(exchange);
  };
  Reflect.set(app, 'handle', withFallback);
}

/** Makes an Express app a built one. All changes are to this app, and none to Express. */
export function adoptApp(app: Application, settings: Settings): void {
  if (SETTINGS in app) return;
  Reflect.set(app, SETTINGS, settings);
  app.disable('x-powered-by');
  readyPrototypes(app);
  extendRequest(Reflect.get(app, 'request') as Request);
  guardPrototype(Reflect.get(app, 'response') as Response);
  recordMounts(app);
  answerLeftovers(app, settings);
}

import type { NextFunction, Request, Response, Router } from 'express';
import type { Settings } from '../declaration/settings.js';
import { answerError } from '../errors/middleware.js';
import { lacksErrorMiddleware } from '../express/error-layers.js';
import { SETTINGS } from '../express/layers.js';
import { isErrorSignal } from '../response/answer.js';

type Handle = (this: Router, req: Request, res: Response, next: NextFunction) => void;

/** On a plain app with no error middleware, keeps a router's errors off Express's HTML page. */
export function answerUnhandledErrors(router: Router, settings: Settings): void {
  const inner = Reflect.get(router, 'handle') as Handle;
  const handle: Handle = function handle(req, res, next) {
    if (!req.app || SETTINGS in req.app) return inner.call(this, req, res, next);
    inner.call(this, req, res, (signal?: unknown) => {
      if (isErrorSignal(signal) && lacksErrorMiddleware(req))
        answerError(signal, req, res, settings);
      else next(signal);
    });
  };
  Reflect.set(router, 'handle', handle);
}

import type { Application, RequestHandler } from 'express';
import { answerNotFound } from '../errors/not-found.js';
import { policyOf } from '../errors/policy.js';
import { handlerOf, mountedBy, mountPathOf, stackOf, type Layer } from '../express/layers.js';
import { exchangeOf } from '../response/exchange.js';
import { POLICY_FOR, type PolicyFor } from './error-handler.js';
import { standalonePolicy } from './policy.js';

/** Where a layer stands. */
interface Place {
  stack: readonly Layer[];
  at: number;
}

/** The places of a middleware and of the routers around it, the innermost first. */
function placesOf(middleware: unknown, stack: readonly Layer[]): Place[] {
  for (const [at, layer] of stack.entries()) {
    if (handlerOf(layer) === middleware) return [{ stack, at }];
    const inner = mountedBy(layer);
    const places = inner ? placesOf(middleware, stackOf(inner)) : [];
    if (places.length > 0) return [...places, { stack, at }];
  }
  return [];
}

/** The nearest `errorHandler()` that covers the same paths: after the place, or else before it. */
function policyNear({ stack, at }: Place): PolicyFor | undefined {
  const path = mountPathOf(stack[at]!);
  return [...stack.slice(at), ...stack.slice(0, at).reverse()]
    .filter((layer) => POLICY_FOR in layer.handle && (layer.slash || mountPathOf(layer) === path))
    .map(({ handle }) => Reflect.get(handle, POLICY_FOR) as PolicyFor)[0];
}

/**
 * Answers 404, or 405 with `Allow` for a path that has other methods. It stands before or after
 * `errorHandler()`, and uses that one's envelope, logger and hooks.
 */
export function notFound(): RequestHandler {
  const fallback = standalonePolicy();
  const byApp = new WeakMap<Application, PolicyFor | undefined>();
  return function notFound(req, res) {
    const { app } = req;
    if (!byApp.has(app)) {
      byApp.set(app, placesOf(notFound, stackOf(app)).map(policyNear).find(Boolean));
    }
    const exchange = exchangeOf(req, res);
    answerNotFound(req, res, byApp.get(app)?.(exchange) ?? policyOf(exchange) ?? fallback);
  };
}

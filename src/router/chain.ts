import type { ErrorRequestHandler, NextFunction } from 'express';
import type { RouteRecord } from '../declaration/record.js';
import { watchOutcome } from '../errors/report.js';
import { extendRequest } from '../request/request-extensions.js';
import { checkUndeclaredQuery } from '../request/undeclared-query.js';
import { validateParts } from '../request/validate.js';
import type { Turn } from '../response/answer.js';
import { exchangeOf, type Exchange, type RouteTerms } from '../response/exchange.js';
import { guardResponse } from '../response/guards.js';
import { addHeaders } from '../response/headers.js';
import { prepareAuthentication } from '../security/authenticate.js';
import { applyValid } from './apply-valid.js';
import { watchDeadline } from './deadline.js';
import { roleOfHandler } from './handler-result.js';
import { withNeeds } from './needs/run-needs.js';
import { MIDDLEWARE, named, runHandler, type Handler } from './run-handler.js';

/** A step refuses a request by throwing, and gives a promise only when it has to wait. */
type Step = (exchange: Exchange) => Promise<void> | void;
type Continuation = (exchange: Exchange, turn: Turn) => void;

/** Chains steps into one function that stays synchronous for as long as they do. */
function sequence(steps: readonly Step[], last: Continuation): Continuation {
  return steps.reduceRight<Continuation>(
    (rest, step) => (exchange, turn) => {
      let waiting: Promise<void> | void;
      try {
        waiting = step(exchange);
      } catch (error) {
        return exchange.answer.fail(error, turn);
      }
      if (!waiting) return rest(exchange, turn);
      waiting.then(
        () => turn.ended || rest(exchange, turn),
        (error: unknown) => exchange.answer.fail(error, turn),
      );
    },
    last,
  );
}

function stepsBeforeMiddlewares({
  security,
  settings,
  limits,
  parseBody,
  readers,
  deprecation,
}: RouteRecord): Step[] {
  const steps: Step[] = [];
  if (deprecation) steps.push(({ res }) => addHeaders(res, deprecation.headers));
  if (security?.some((requirement) => Object.keys(requirement).length > 0)) {
    steps.push(prepareAuthentication(security, settings, limits));
  }
  if (!readers.some(({ part }) => part === 'query'))
    steps.push(({ req }) => checkUndeclaredQuery(req, limits));
  if (parseBody) steps.push(({ req }) => parseBody(req));
  return steps;
}

/**
 * The layers of a declared route, prepared once and holding only the steps that it needs: security,
 * body parsing, the user's middlewares, uploads and validation, dependencies, the handler, and the response check.
 */
export function buildChain(
  record: RouteRecord,
  middlewares: readonly (Handler | ErrorRequestHandler)[],
  handler: Handler,
): (Handler | ErrorRequestHandler)[] {
  const { settings, envelope, output, readers, limits } = record;
  const terms: RouteTerms = { policy: settings, envelope, output };
  const role = roleOfHandler(record, handler);
  const handle = (exchange: Exchange, turn: Turn): unknown => {
    exchange.stage = 'handler';
    if (readers.length > 0) applyValid(exchange, readers);
    return runHandler(exchange, turn, handler, role);
  };
  const finish = sequence(
    readers.length > 0 ? [(exchange) => validateParts(exchange, readers)] : [],
    record.needs ? withNeeds(record.needs, handle) : handle,
  );
  const admit: Continuation = (exchange, turn) => {
    exchange.stage = 'middlewares';
    exchange.answer.pass(turn, undefined, false);
  };
  const start = sequence(stepsBeforeMiddlewares(record), middlewares.length > 0 ? admit : finish);

  /** Each layer takes the request anew, to get on top of the wrappers of the one before it. */
  function take(exchange: Exchange, next: NextFunction): Turn {
    if (exchange.output !== output) exchange.enterRoute(terms);
    guardResponse(exchange);
    return exchange.answer.begin(next);
  }

  const enter: Handler = function declaredRoute(req, res, next) {
    const exchange = exchangeOf(req, res);
    extendRequest(req);
    watchOutcome(exchange, settings.hooks, settings.log);
    exchange.stage = 'admission';
    exchange.answer.recover();
    start(exchange, take(exchange, next));
    watchDeadline(exchange, output, limits);
  };
  const resume =
    (run: Continuation): Handler =>
    (req, res, next) => {
      const exchange = exchangeOf(req, res);
      exchange.answer.recover();
      run(exchange, take(exchange, next));
    };
  const guardErrorMiddleware =
    (middleware: ErrorRequestHandler): ErrorRequestHandler =>
    (error, req, res, next) => {
      const exchange = exchangeOf(req, res);
      // Its `next()` must not carry a caller whom security refused on to the handler.
      const isAdmitted = exchange.stage !== 'admission';
      const call: Handler = (_req, _res, proceed) =>
        middleware(error, req, res, (signal?: unknown) =>
          proceed(isAdmitted ? signal : signal || error),
        );
      runHandler(exchange, take(exchange, next), call, MIDDLEWARE);
    };

  if (middlewares.length === 0) return [named(enter, handler)];
  const guarded = middlewares.map((middleware) =>
    named(
      middleware.length > 3
        ? guardErrorMiddleware(middleware as ErrorRequestHandler)
        : resume((exchange, turn) => runHandler(exchange, turn, middleware as Handler, MIDDLEWARE)),
      middleware,
    ),
  );
  return [enter, ...guarded, named(resume(finish), handler)];
}

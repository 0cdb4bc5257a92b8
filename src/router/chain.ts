import type { ErrorRequestHandler, NextFunction } from 'express';
import type { RouteRecord } from '../declaration/record.js';
import { watchOutcome } from '../errors/report.js';
import { extendRequest } from '../request/request-extensions.js';
import { checkUndeclaredQuery } from '../request/undeclared-query.js';
import { validateParts } from '../request/validate.js';
import { sendEvents } from '../response/events.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { isAnswered, isResult } from '../response/returned-value.js';
import { interceptSenders, sendResult } from '../response/send.js';
import { prepareAuthentication } from '../security/authenticate.js';
import { applyValid } from './apply-valid.js';
import { watchDeadline } from './deadline.js';
import { hasNoContent } from './declare-output.js';
import { named, runHandler, type Handler, type OnReturn } from './run-handler.js';

/** A step refuses a request by throwing, and gives a promise only when it has to wait. */
type Step = (exchange: Exchange) => Promise<void> | void;
type Continuation = (exchange: Exchange, next: NextFunction) => void;

/** Chains steps into one function that stays synchronous for as long as they do. */
function sequence(steps: readonly Step[], last: Continuation): Continuation {
  return steps.reduceRight<Continuation>(
    (rest, step) => (exchange, next) => {
      let waiting: Promise<void> | void;
      try {
        waiting = step(exchange);
      } catch (error) {
        return exchange.fail(error, next);
      }
      if (!waiting) return rest(exchange, next);
      waiting.then(
        () => exchange.timedOut || rest(exchange, next),
        (error: unknown) => exchange.fail(error, next),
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
}: RouteRecord): Step[] {
  const steps: Step[] = [];
  if (security?.some((requirement) => Object.keys(requirement).length > 0)) {
    steps.push(prepareAuthentication(security, settings, limits));
  }
  if (!readers.some(({ part }) => part === 'query'))
    steps.push(({ req }) => checkUndeclaredQuery(req, limits));
  if (parseBody) steps.push(({ req }) => parseBody(req));
  return steps;
}

/** A handler that never takes `res` has no later way to answer. */
function canAnswerLater(handler: Handler): boolean {
  return (
    handler.length > 1 || /^[^)]*\.\.\.|\barguments\b|\.res\b|\[native code\]/.test(`${handler}`)
  );
}

function answerWith({ output }: RouteRecord, handler: Handler): OnReturn {
  return (exchange, value) => {
    if (isAnswered(exchange)) return;
    const { res } = exchange;
    if (isResult(exchange, value)) {
      return output.events ? sendEvents(exchange, output, value) : sendResult(exchange, value);
    }
    if (value !== undefined) return;
    if (hasNoContent(output.status) && res.statusCode === output.status) res.end();
    else if (output.responses && !canAnswerLater(handler)) sendResult(exchange, value);
    else if (output.responses?.get(res.statusCode)?.kind === 'empty') res.end();
  };
}

/**
 * The layers of a declared route, prepared once and holding only the steps that it needs: security,
 * body parsing, the user's middlewares, uploads and validation, the handler, and the response check.
 */
export function buildChain(
  record: RouteRecord,
  middlewares: readonly (Handler | ErrorRequestHandler)[],
  handler: Handler,
): (Handler | ErrorRequestHandler)[] {
  const { settings, envelope, output, readers, limits } = record;
  const onReturn = answerWith(record, handler);
  const validation: Step[] =
    readers.length > 0
      ? [
          (exchange) => validateParts(exchange, readers),
          (exchange) => applyValid(exchange, readers),
        ]
      : [];
  const finish = sequence(validation, (exchange, next) => {
    exchange.inHandler = true;
    runHandler(exchange, handler, next, onReturn);
  });
  const admit: Continuation = (exchange, next) => {
    exchange.admitted = output;
    next();
  };
  const start = sequence(stepsBeforeMiddlewares(record), middlewares.length > 0 ? admit : finish);

  function take(exchange: Exchange, next: NextFunction): void {
    if (exchange.output !== output) exchange.enterRoute(settings, envelope, output);
    exchange.next = next;
    exchange.failed = false;
    interceptSenders(exchange);
  }

  const enter: Handler = function declaredRoute(req, res, next) {
    const exchange = exchangeOf(req, res);
    extendRequest(req);
    watchOutcome(exchange, settings.hooks, settings.log);
    take(exchange, next);
    start(exchange, next);
    if (limits.handlerMs !== false && !res.headersSent)
      watchDeadline(exchange, output, limits.handlerMs);
  };
  /** Each layer takes the request again, to get on top of the wrappers of the one before it. */
  const resume =
    (run: Continuation): Handler =>
    (req, res, next) => {
      const exchange = exchangeOf(req, res);
      take(exchange, next);
      run(exchange, next);
    };
  const guardErrorMiddleware =
    (middleware: ErrorRequestHandler): ErrorRequestHandler =>
    (error, req, res, next) =>
      resume((exchange) => {
        // Its `next()` must not carry a caller whom security refused on to the handler.
        const isAdmitted = exchange.admitted === output;
        runHandler(
          exchange,
          (_req, _res, proceed) =>
            middleware(error, req, res, (signal?: unknown) =>
              proceed(isAdmitted ? signal : signal || error),
            ),
          next,
        );
      })(req, res, next);

  if (middlewares.length === 0) return [named(enter, handler)];
  const guarded = middlewares.map((middleware) =>
    named(
      middleware.length > 3
        ? guardErrorMiddleware(middleware as ErrorRequestHandler)
        : resume((exchange, next) => runHandler(exchange, middleware as Handler, next)),
      middleware,
    ),
  );
  return [enter, ...guarded, named(resume(finish), handler)];
}

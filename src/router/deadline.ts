import { AsyncResource } from 'node:async_hooks';
import type { Request } from 'express';
import { queuesByLimits, type DeadlineQueue, type Waiter } from '../context/deadline-queue.js';
import type { Limits } from '../context/limits.js';
import type { Settings } from '../declaration/settings.js';
import { HandlerTimeoutError } from '../errors/classes.js';
import { exchangeOf, type Deadline, type Exchange, type Policy } from '../response/exchange.js';
import type { Output } from '../response/output.js';

const queueOf = queuesByLimits('handlerMs');

function restartDeadline(this: Request): void {
  exchangeOf(this).deadline?.restart();
}

/** An async resource, so that error middleware runs in this request's context and not the timer's. */
class RequestDeadline extends AsyncResource implements Deadline, Waiter {
  due = 0;
  earlier: Waiter | undefined = undefined;
  later: Waiter | undefined = undefined;
  #bytesSeen = -1;

  /** `owner` is the route, or outside routes the app, whose limit this is. */
  constructor(
    private readonly exchange: Exchange,
    private readonly queue: DeadlineQueue,
    private readonly owner: Output | Policy,
  ) {
    super('ExpressiveDeadline', { requireManualDestroy: true });
  }

  get ms(): number {
    return this.queue.ms;
  }

  stop(): void {
    this.queue.remove(this);
  }

  restart(): void {
    this.stop();
    if (awaitsAnswer(this.exchange)) this.queue.add(this);
  }

  expire(): void {
    this.runInAsyncScope(this.#judge, this);
  }

  #judge(): void {
    const { exchange, queue } = this;
    exchange.openStream?.();
    if (!awaitsAnswer(exchange) || exchange.res.destroyed) return;
    if ((exchange.output ?? exchange.policy) === this.owner) {
      // The time that a client takes to send, or an upload waits, is not the handler's.
      if (exchange.waitsForTurn || this.#isUploading()) return this.restart();
      const error = new HandlerTimeoutError(
        `No answer within the handlerMs limit of ${queue.ms} ms`,
      );
      // Not before the 503 is out, or a handler that answers on abort would take its place.
      exchange.res.prependOnceListener('close', () => exchange.abort(error));
      exchange.answer.expire(error);
    }
    watchOutsideRoutes(exchange);
  }

  /** Whether a reader waits for more of the body, or has taken some since the last look. */
  #isUploading(): boolean {
    const { req } = this.exchange;
    if (req.complete || req.readableFlowing === null) return false;
    const before = this.#bytesSeen;
    this.#bytesSeen = req.socket.bytesRead;
    return req.readableLength === 0 || this.#bytesSeen !== before;
  }
}

function awaitsAnswer({ res, answer: { state } }: Exchange): boolean {
  return state !== 'sent' && state !== 'committing' && !res.headersSent;
}

function watch(exchange: Exchange, limits: Limits, owner: Output | Policy): void {
  const { req, deadline } = exchange;
  deadline?.stop();
  exchange.deadline = undefined;
  if (limits.handlerMs === false || !awaitsAnswer(exchange)) return;
  (exchange.deadline = new RequestDeadline(exchange, queueOf(limits), owner)).restart();
  const { headers } = req;
  const hasBody = headers['content-length'] ?? headers['transfer-encoding'];
  if (hasBody !== undefined && !req.complete && !deadline) req.on('end', restartDeadline);
}

/** Answers 503 if the route has sent nothing in time. One that has answered at once costs nothing. */
export function watchDeadline(exchange: Exchange, output: Output, limits: Limits): void {
  if (exchange.output === output) watch(exchange, limits, output);
  else watchOutsideRoutes(exchange);
}

/** The bootstrap's deadline, for a request that no declared route has: in a session store, say. */
export function watchOutsideRoutes(exchange: Exchange): void {
  const { policy, output } = exchange;
  const limits = (policy as Partial<Settings> | undefined)?.limits;
  // express-ws sends each WebSocket's request through the app, and a 503 would close the socket.
  const isUpgraded = (exchange.req as { upgrade?: boolean }).upgrade;
  if (output === undefined && limits && !isUpgraded) watch(exchange, limits, policy!);
}

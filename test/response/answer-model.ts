import { once } from 'node:events';
import { connect } from 'node:net';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import express from 'express';
import { ApiResponse, ForbiddenError } from 'expressive-kit';
import { asyncHandler } from 'expressive-kit/plain';
import fc from 'fast-check';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { json, object, spec } from '../support/spec.js';
import { head } from '../support/wire.js';

const DEADLINE_MS = 8;
const row = () => ({ id: 1, email: 'ada@example.com', passwordHash: 'SECRET' });
const invalid = () => ({ ...row(), email: 7 });
const forbidden = () => new ForbiddenError('No', { headers: { 'Set-Cookie': 'failure=1' } });

const TICKS = {
  now: undefined,
  microtask: () => Promise.resolve(),
  turn: () => nextTurn(),
  timer: () => delay(1),
  late: () => delay(DEADLINE_MS + 2),
};

const CALLS = {
  'next()': (_res, next) => next(),
  'next(error)': (_res, next) => next(forbidden()),
  'status(200)': (res) => res.status(200),
  'status(409)': (res) => res.status(409),
  'json(row)': (res) => res.json(row()),
  'json(invalid)': (res) => res.json(invalid()),
  'send(row)': (res) => res.send(row()),
  'end()': (res) => res.end(),
  'end(text)': (res) => res.end('text'),
  'sendStatus(204)': (res) => res.sendStatus(204),
  'redirect()': (res) => res.redirect('/elsewhere'),
};

const ENDINGS = {
  undefined: () => undefined,
  res: (res) => res,
  row,
  invalid,
  reply: () => new ApiResponse(row(), { headers: { 'Set-Cookie': 'reply=1' } }),
  throw: () => {
    throw forbidden();
  },
};

const oneOf = (table) => fc.constantFrom(...Object.keys(table));
const steps = fc.array(fc.record({ call: oneOf(CALLS), tick: oneOf(TICKS) }), { maxLength: 2 });

/** What a function does before it returns, how it returns, and what its callbacks do afterwards. */
const script = fc.record({
  isAsync: fc.boolean(),
  before: steps,
  tick: oneOf(TICKS),
  ending: oneOf(ENDINGS),
  after: steps,
});

export const scenario = fc.record({
  route: fc.record({
    fromFile: fc.boolean(),
    declares: fc.constantFrom('user', 'async user', 'nothing', '204'),
    hasDeadline: fc.boolean(),
    isWrapped: fc.boolean(),
    host: fc.constantFrom('built', 'plain'),
    errorMiddleware: fc.constantFrom('none', 'slow', 'fallback'),
  }),
  middleware: fc.option(fc.record({ tick: oneOf(TICKS), after: steps }), { freq: 2 }),
  handler: script,
  clientLeaves: fc.constantFrom(false, false, false, true),
});

/** One request's script at work. `trace` has what happened, in its true order. */
class Run {
  trace: string[] = [];
  faults: string[] = [];
  work: Promise<unknown>[] = [];
  res: any;

  constructor(readonly drawn) {}

  call(name, res, next) {
    // What goes out under a status that the route does not declare is the caller's own affair.
    this.trace.push(
      res.statusCode >= 300 && /row|invalid/.test(name) ? `${name} as failure` : name,
    );
    try {
      CALLS[name](res, next);
    } catch (error) {
      this.faults.push(`${name} threw ${error.code ?? error}`);
    }
  }

  async play(list, res, next) {
    for (const { call, tick } of list) {
      if (TICKS[tick]) await TICKS[tick]();
      this.call(call, res, next);
    }
  }

  later(list, res, next) {
    this.work.push(nextTurn().then(() => this.play(list, res, next)));
  }

  middleware(res, next) {
    const { middleware } = this.drawn;
    if (!middleware) return next();
    const pass = async () => {
      if (TICKS[middleware.tick]) await TICKS[middleware.tick]();
      next();
      await this.play(middleware.after, res, next);
    };
    this.work.push(pass());
  }

  handler(res, next) {
    const { isAsync, before, tick, ending, after } = this.drawn.handler;
    const end = () => {
      this.later(after, res, next);
      this.trace.push(ending === 'throw' ? 'throw' : `return ${ending}`);
      return ENDINGS[ending](res);
    };
    if (!isAsync) {
      for (const { call } of before) this.call(call, res, next);
      return end();
    }
    const body = this.play(before, res, next).then(TICKS[tick]).then(end);
    this.work.push(body.catch(() => {}));
    return body;
  }
}

const User = z.object({ id: z.int(), email: z.email() });
const DECLARED = {
  user: { response: User },
  'async user': { response: User.refine(async () => true) },
  nothing: {},
  204: { status: 204 },
};
const user = json(object({ id: { type: 'integer' }, email: { type: 'string' } }, ['id', 'email']));
const DESCRIBED = {
  user: { 200: { description: 'OK', ...user } },
  'async user': { 200: { description: 'OK', ...user }, 409: { description: 'Taken', ...user } },
  nothing: { 200: { description: 'OK', ...json({}) } },
  204: { 204: { description: 'Done' } },
};

const ERROR_MIDDLEWARE = {
  slow: async (error, _req, _res, next) => next(await delay(2, error)),
  fallback: async (_error, _req, res, _next) => {
    await delay(2);
    if (!res.headersSent) res.status(200).json({ fallback: true });
  },
};

async function buildApp({ fromFile, declares, hasDeadline, isWrapped, host, errorMiddleware }) {
  const kit = createKit({ limits: { handlerMs: hasDeadline ? DEADLINE_MS : 20_000 } });
  const wrap = isWrapped ? asyncHandler : (given) => given;
  const handlers = [
    wrap((req, res, next) => void req.run.middleware(res.cookie('earlier', '1'), next)),
    wrap((req, res, next) => req.run.handler(res, next)),
  ];
  const described = spec({ '/': { get: { operationId: 'it', responses: DESCRIBED[declares] } } });
  const router = fromFile
    ? await kit.routerFromSpec(described, { it: handlers })
    : kit.addRoute({ method: 'get', path: '/', ...DECLARED[declares] }, handlers);
  const app =
    host === 'built' ? kit.expressiveServer().withRoutes(router).build() : express().use(router);
  if (errorMiddleware !== 'none') app.use(ERROR_MIDDLEWARE[errorMiddleware]);
  if (host === 'plain') app.use(kit.getApiErrorHandlerMiddleware());
  return { app, logs: kit.logs };
}

/** Plays scenarios over real connections to `server`, one at a time. */
export function playerFor(server) {
  const apps = new Map();
  return async function play(drawn) {
    const key = JSON.stringify(drawn.route);
    if (!apps.has(key)) apps.set(key, await buildApp(drawn.route));
    const { app, logs } = apps.get(key);
    for (const lines of Object.values<string[]>(logs)) lines.length = 0;

    const run = new Run(drawn);
    const socket = connect(server.address().port, '127.0.0.1').on('error', () => {});
    let text = '';
    const closed = once(
      socket.on('data', (chunk) => (text += chunk)),
      'close',
    );
    socket.write(head('GET /', { Connection: 'close' }));
    const [req, res] = await once(server, 'request');
    res.on('error', (error) => run.faults.push(`the response emitted ${error.code}`));
    const { writeHead } = res;
    res.writeHead = (...given) => {
      const wasSent = res.headersSent;
      writeHead.apply(res, given);
      if (!wasSent) run.trace.push('wire');
      return res;
    };
    app(Object.assign(req, { run }), res);
    if (drawn.clientLeaves) socket.destroy();

    for (const work of run.work) await work;
    await Promise.race([closed, delay(5)]);
    // A handler that can answer later, and has not, does so now.
    if (!res.headersSent && !res.destroyed) run.call('end()', res, undefined);
    await closed;
    await nextTurn();
    return { ...run, text, logs };
  };
}

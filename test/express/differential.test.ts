import { createServer } from 'node:http';
import express from 'express';
import fc from 'fast-check';
import createError from 'http-errors';
import { expect, test } from 'vitest';
import { appPlan, httpRequest } from './random-apps.js';
import { connect } from './client.js';
import { ourSide, stockSide } from './twins.js';

/** A handler that notes all that it can see of the request, and then acts. */
function handlerFor({ does, to }, id, { trace }, answer) {
  return (req, res, next) => {
    const { method, url, baseUrl, originalUrl, params, query, body } = req;
    const seen = { id, method, url, baseUrl, originalUrl, params, query, body };
    trace.push(JSON.stringify({ ...seen, route: String(req.route?.path) }));
    const result = { id, params, body, text: '<é>' };
    if (does === 'json') return void res.json(result);
    if (does === 'answer') return answer(res, result);
    if (does === 'created') return answer(res.status(201).set('X-Id', id), result);
    if (does === 'empty') return void res.status(204).json(result);
    if (does === 'later') return void setImmediate(next);
    if (does === 'throw') throw createError(418);
    if (does === 'reject') return Promise.reject(createError(409));
    if (does === 'fail') return void next(createError(403));
    if (does === 'rewrite') req.url = to;
    next(does === 'route' || does === 'router' ? does : undefined);
  };
}

const DUPLICATE = 'ROUTE_DUPLICATE';

function fill(target, entries, prefix, context, canDeclare = false) {
  const { side, refused } = context;
  entries.forEach((entry, at) => {
    const id = `${prefix}${at}`;
    const plain = (action) => handlerFor(action, id, context, stockSide().answer);
    const { kind, method, path, action, actions, matching } = entry;
    if (kind === 'declared' && canDeclare && !refused.has(id)) {
      const handler = handlerFor(actions.at(-1), id, context, side.answer);
      try {
        side.declare(target, method, path, ...actions.slice(0, -1).map(plain), handler);
      } catch (error) {
        // A path that is declared already goes in as a plain route, in both apps.
        if (error.code !== DUPLICATE) throw error;
        refused.add(id);
        target[method](path, actions.map(plain));
      }
    } else if (actions) {
      target[method](path, actions.map(plain));
    } else if (kind === 'use') {
      target.use(path, plain(action));
    } else if (kind === 'catch') {
      target.use(path, (_error, req, res, next) => plain(action)(req, res, next));
    } else if (kind === 'param') {
      target.param(entry.name, plain(action));
    } else {
      const create = { router: side.createRouter, plainRouter: express.Router, subApp: express };
      const inner = create[kind](matching);
      fill(inner, entry.entries, `${id}.`, context, kind === 'router');
      target.use(path, inner);
    }
  });
}

async function start(plan, side, refused) {
  const context = { side, refused, trace: [] };
  const app = side.createApp((app) => {
    for (const [name, value] of Object.entries(plan.settings)) app.set(name, value);
    // Express reads the routing settings when the router is first used.
    app.use((_req, _res, next) => next());
  });
  // After build(), which would refuse two routers that declare one path.
  fill(app, plan.entries, '', context);
  const server = (plan.byCreateServer ? createServer(app) : app).listen(0, '127.0.0.1');
  const client = await connect(server);
  return {
    close: client.close,
    ask: async (request) => ({ ...(await client.ask(request)), trace: context.trace.splice(0) }),
  };
}

function expectSame(ours, stock) {
  if (!stock.headers['content-type']?.startsWith('text/html')) return expect(ours).toEqual(stock);
  // Where Express would show its own page, the toolkit answers in the envelope, and knows of 405.
  expect(ours.trace).toEqual(stock.trace);
  expect(ours.status === 405 ? 404 : ours.status).toBe(stock.status);
  expect(ours.headers['content-type']).toBe('application/json; charset=utf-8');
}

test('random apps answer random requests as stock Express does', async () => {
  const statuses = new Set();
  const requests = fc.array(httpRequest, { minLength: 1, maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(appPlan, requests, async (plan, all) => {
    const refused = new Set();
    const ours = await start(plan, ourSide(), refused);
    const stock = await start(plan, stockSide(), refused);
    try {
      for (const request of all) {
        const answers = await Promise.all([ours.ask(request), stock.ask(request)]);
        expectSame(...answers);
        statuses.add(answers[1].status);
      }
    } finally {
      ours.close();
      stock.close();
    }
  });
  const { DIFFERENTIAL_SEED = 20261221, DIFFERENTIAL_RUNS = 100 } = process.env;
  await fc.assert(property, {
    seed: Number(DIFFERENTIAL_SEED),
    numRuns: Number(DIFFERENTIAL_RUNS),
    // Shrinking starts two servers for each try.
    endOnFailure: true,
  });
  expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 204, 304, 400, 404, 409, 418]));
});

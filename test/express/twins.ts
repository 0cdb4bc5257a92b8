import express from 'express';
import { expect } from 'vitest';
import { createKit } from '../support/kit.js';
import { connect } from './client.js';

// The same app twice: built by the toolkit, and on stock Express as the reference.

/** Enough other routes that a router uses its index. */
export function pad(router) {
  for (let at = 0; at < 10; at++) router.get(`/padding${at}`, (_req, res) => res.end());
  return router;
}

export function ourSide() {
  const kit = createKit();
  const adders = new Map();
  return {
    createApp: (fill, app = express()) => kit.expressiveServer({ app }).with(fill).build(),
    createRouter(options = {}) {
      const { router, addRoute } = kit.expressiveRouter({ mergeParams: false, ...options });
      adders.set(router, addRoute);
      return router;
    },
    declare: (router, method, path, ...handlers) =>
      adders.get(router)({ method, path }, ...handlers),
    /** For a handler to return. */
    answer: (_res, result) => result,
  };
}

export function stockSide() {
  const parsers = [express.json({ strict: false }), express.urlencoded({ extended: true })];
  return {
    createApp(fill, app = express()) {
      fill(app.disable('x-powered-by'));
      return app;
    },
    createRouter: (options = {}) => express.Router(options),
    declare: (router, method, path, ...handlers) =>
      router[method](path, ['get', 'head'].includes(method) ? [] : parsers, ...handlers),
    answer: (res, result) => void res.json({ status: 'ok', result }),
  };
}

const byListen = (app) => app.listen(0, '127.0.0.1');

/** Sends requests, or paths, to both apps in turn, expects the same answers, and gives ours. */
export async function sameAnswers(create, requests, start = byListen) {
  const answersOf = async (side) => {
    const client = await connect(start(create(side)));
    try {
      const answers = [];
      for (const each of requests) {
        answers.push(await client.ask(typeof each === 'string' ? { path: each } : each));
      }
      return answers;
    } finally {
      client.close();
    }
  };
  const ours = await answersOf(ourSide());
  expect(ours).toEqual(await answersOf(stockSide()));
  return ours;
}

/** An app around one indexed router, which `fill(router, side)` completes. */
export function withRouter(fill, configure = (_app) => {}) {
  return (side) =>
    side.createApp((app) => {
      const router = pad(side.createRouter());
      configure(app);
      fill(router, side);
      pad(app).use(router);
      app.use((_req, res) => res.status(404).end('nothing'));
    });
}

export const texts = (answers) => answers.map(({ text }) => text);

import express from 'express';
import { errorHandler, notFound } from 'expressive-kit/plain';
import { createKit, recordingLogger } from '../support/kit.js';

function onPlainApp(mount) {
  const { logger, logs } = recordingLogger();
  const app = express();
  mount(app);
  app.use(notFound(), errorHandler({ logger }));
  return { app, logs };
}

function onBuiltApp(mount) {
  const { expressiveServer, logs } = createKit();
  return { app: expressiveServer().with(mount).build(), logs };
}

/** Each takes a function that mounts routes, and gives the app and what it has logged. */
export const APPS = [
  ['a plain app', onPlainApp],
  ['a built app', onBuiltApp],
] as const;

/** Hooks that record their calls, as `['success', 200]` and `['error', 404, message]`. */
export function recordingHooks() {
  const calls = [];
  const hooks = {
    onSuccess: (_req, status) => void calls.push(['success', status]),
    onError: (_req, error, status) => void calls.push(['error', status, error.message]),
  };
  return { hooks, calls };
}

export const throwing = (thrown) => () => {
  throw thrown;
};

export const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

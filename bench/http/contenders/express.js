import { once } from 'node:events';
import express from 'express';
import helmet from 'helmet';
import { envelope, routeTable, SESSIONS } from '../workload.js';

function refuse(res, status, errorCode, message, errors = null) {
  res.status(status).json({ status: 'error', message, errorCode, errors });
}

function authenticate(req, res, next) {
  const token = /^Bearer (.+)$/i.exec(req.get('authorization') ?? '')?.[1];
  req.auth = SESSIONS.get(token);
  if (req.auth) return next();
  refuse(res.set('WWW-Authenticate', 'Bearer'), 401, 'USER_UNAUTHORIZED', 'Unauthorized');
}

/** Validates and answers in one layer, and refuses on the spot: the quickest way by hand. */
function checked(route, waits) {
  const parts = ['params', 'query', 'body'].filter((part) => route[part]);
  const send = (res, result) => res.json(envelope(route.response.parse(result)));
  return (req, res) => {
    const input = {};
    const errors = [];
    for (const part of parts) {
      const { data, error } = route[part].safeParse(req[part]);
      input[part] = data;
      for (const { path, message, code } of error?.issues ?? []) {
        errors.push({ in: part, path: path.join('.'), message, code });
      }
    }
    if (errors.length === 0) {
      const result = route.handle(input);
      return waits ? result.then((rows) => send(res, rows)) : send(res, result);
    }
    const [first] = errors;
    const message = `${first.in}.${first.path}: ${first.message}`;
    refuse(res, 400, 'SCHEMA_VALIDATION_ERROR', message, errors);
  };
}

export async function start({ routes, waits, port, host, fullChain }) {
  const app = express();
  app.use(helmet());
  if (fullChain) {
    const { default: morgan } = await import('morgan');
    app.use(morgan('tiny', { stream: { write() {} } }), authenticate);
  } else {
    app.disable('etag');
  }
  app.use(express.json());
  const router = express.Router();
  for (const route of routeTable({ routes, waits }))
    router[route.method](route.path, checked(route, waits));
  app.use(router);

  const server = app.listen(port, host);
  await once(server, 'listening');
  return server;
}

import request from 'supertest';
import { createKit } from './kit.js';

/** The answer of a built app whose only route runs `handler`, with what it logged and alerted. */
export async function answerOf(handler, options = {}) {
  const kit = createKit(options);
  kit.addRoute({ method: 'get', path: '/it' }, handler);
  const res = await request(kit.build()).get('/it');
  return { res, logs: kit.logs, alerts: kit.alerts };
}

/** The same for a route that throws `thrown`. */
export function answerTo(thrown, options = {}) {
  return answerOf(() => {
    throw thrown;
  }, options);
}

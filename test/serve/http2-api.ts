import http2 from 'node:http2';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { createGate, http2Client, start } from '../support/wire.js';

export const JSON_BODY = { 'content-type': 'application/json' };
export const PATIENT = { gracefulShutdown: 50 };

/** An echo route, and one that waits for `gate`. `arrived` gives its `req.signal`. */
export function createApi(options = {}) {
  const kit = createKit(options);
  const Note = z.object({ text: z.string() });
  kit.addRoute({ method: 'post', path: '/echo', body: Note, response: Note }, (req) => req.body);
  const [arrived, gate] = [createGate(), createGate()];
  kit.addRoute({ method: 'get', path: '/wait' }, (req) => {
    arrived.open(req.signal);
    return gate.then(() => 'done');
  });
  return { ...kit, arrived, gate };
}

export async function overHttp2(kit, app = kit.build(), options = PATIENT) {
  const running = await start(kit, http2.createServer(app), options);
  return { ...running, ...http2Client(running.url) };
}

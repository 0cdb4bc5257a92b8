import { once } from 'node:events';
import { createServer } from 'node:http';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { playerFor, scenario } from './answer-model.js';

const RUNS = Number(process.env.MODEL_RUNS ?? 400);
const FAILS = /^(throw|next\(error\))$/;
const SENDS = /^(json|send|end|sendStatus|redirect)\(/;
const RETURNS = /^return (row|invalid|reply)$/;

const server = createServer();
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void server.close());

/** The promises that a played scenario broke. */
function broken({ route, clientLeaves }, { trace, faults, text, logs }) {
  const found = faults.map((fault) => `one answer: ${fault}`);
  const check = (holds, promise) => holds || found.push(promise);
  if (clientLeaves) return found;

  const status = Number(text.slice(9, 12));
  const isFallback = text.includes('"fallback"');
  const isSuccess = status < 400 && !isFallback;
  const beforeWire = trace.slice(0, trace.indexOf('wire'));
  const afterWire = trace.slice(beforeWire.length);
  check(text.match(/HTTP\/1\.1 \d{3}/g)?.length === 1, 'one answer: not exactly one came');
  if (afterWire.some((event) => SENDS.test(event) && event !== 'end()'))
    check(/was dropped/.test(logs.warn.join()), 'one answer: a late one was not logged');

  if (beforeWire.some((event) => FAILS.test(event)))
    check(!isSuccess, 'no success overtakes a failure');

  if (isSuccess) {
    const isAnswer = (event) => SENDS.test(event) || event.startsWith('return');
    check(beforeWire.some(isAnswer), 'no success while the handler is pending');
  }

  const isOwnAffair = beforeWire.some((event) => event.endsWith('as failure')) && status >= 300;
  if (route.declares.endsWith('user') && !isOwnAffair)
    check(!text.includes('SECRET'), 'no record has more fields than declared');

  // A failure after `next()` may find the error middleware passed, and get Express's own page.
  if (/set-cookie: (reply|failure)/i.test(text) && !text.includes('<html'))
    check(/set-cookie: earlier/i.test(text), 'headers add up');
  const first = trace.find((event) => SENDS.test(event) || RETURNS.test(event));
  if (isSuccess && first === 'return reply' && !trace.includes('next()') && status !== 204)
    check(/set-cookie: reply/i.test(text), 'headers add up');
  return found;
}

it('keeps the five promises, whatever a route and its code do', async () => {
  const play = playerFor(server);
  const statuses = new Set();
  const property = fc.asyncProperty(scenario, async (drawn) => {
    const played = await play(drawn);
    statuses.add(played.text.slice(9, 12));
    expect(broken(drawn, played), `${played.trace.join(', ')}\n${played.text}`).toEqual([]);
  });
  await fc.assert(property, { seed: 20261224, numRuns: RUNS });
  expect([...statuses]).toEqual(
    expect.arrayContaining(['200', '204', '302', '403', '404', '409', '500', '503']),
  );
}, 600_000);

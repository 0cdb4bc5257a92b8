import { expect } from 'vitest';
import { rawClient } from '../../support/raw-client.js';
import { clientOf, PATIENTLY } from './tour.js';

// What the app of fixtures/app.mjs has to do under a host that keeps connections open.

const FIRST_EVENT = 'data: {"n":1}\n\n';

/** An event arrives at once, and its source stops when the client leaves. */
export async function expectLiveEvents(url: string): Promise<void> {
  const { ask, seen } = clientOf(url);
  const reader = (await ask('/endless')).body.getReader();
  expect(`${Buffer.from((await reader.read()).value)}`).toBe(FIRST_EVENT);
  await reader.cancel();
  await expect.poll(async () => (await seen()).streams, PATIENTLY).toBe(0);
}

async function holdRequest(url: string) {
  const { read, seen } = clientOf(url);
  const answer = read('/held').then(([status, text]) => [status, text.length]);
  await expect.poll(async () => (await seen()).held, PATIENTLY).toBe(true);
  return { answer };
}

/** On SIGTERM requests finish, event streams end, a quiet socket holds nothing up, and the exit code is 0. */
export async function expectGracefulShutdown(server): Promise<void> {
  const { ask } = clientOf(server.url);
  await rawClient(server.url);
  const open = await Promise.all(['/endless', '/by-hand', '/large'].map((path) => ask(path)));
  const { answer } = await holdRequest(server.url);
  const ended = server.stop();
  expect(await answer).toEqual([200, 10_000_000]);
  const [declared, byHand, large] = await Promise.all(open.map((response) => response.text()));
  expect([declared, byHand, large.length]).toEqual([FIRST_EVENT, 'data: 1\n\n', 20_000_000]);
  expect(await ended, server.output()).toEqual({ code: 0, signal: null });
}

/** After a rejection that nobody handles, requests finish, and the exit code is 1. */
export async function expectGracefulCrash(server): Promise<void> {
  const { answer } = await holdRequest(server.url);
  await clientOf(server.url).ask('/stray');
  expect(await answer).toEqual([200, 10_000_000]);
  expect(await server.ended, server.output()).toEqual({ code: 1, signal: null });
}

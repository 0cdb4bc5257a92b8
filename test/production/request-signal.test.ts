import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import express from 'express';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { createGate, eventually, head, rawClient } from '../support/wire.js';

describe.each([
  ['a built app', (kit) => kit.build()],
  ['a plain app', (kit) => express().use(kit.router)],
])('req.signal on %s', (_, appOf) => {
  async function post(handler) {
    const kit = createKit();
    const arrived = createGate();
    kit.addRoute({ method: 'post', path: '/', body: z.int() }, (req, res) => {
      arrived.open({ req, res, closed: once(res, 'close') });
      return handler(req);
    });
    const client = await rawClient(await listen(appOf(kit)));
    client.socket.write(
      `${head('POST /', { 'Content-Type': 'application/json', 'Content-Length': 1 })}1`,
    );
    return { ...kit, ...client, ...(await arrived) };
  }

  it('aborts when the client leaves, which is no error', async () => {
    const { req, socket, logs, alerts } = await post(({ signal }) => delay(60_000, 0, { signal }));
    await delay(5);
    expect(req.signal.aborted).toBe(false);
    socket.destroy();
    await eventually(() => expect(logs.debug).toEqual([expect.stringContaining('client left')]));
    expect([req.signal.aborted, logs.error, alerts]).toEqual([true, [], []]);
  });

  it('is aborted when first read after the client left', async () => {
    const { req, socket, closed } = await post(() => new Promise(() => {}));
    socket.destroy();
    await closed;
    expect(req.signal.aborted).toBe(true);
  });

  it('does not abort after a whole answer', async () => {
    const { req, socket, closed } = await post(({ signal }) => signal.aborted);
    await closed;
    await once(socket.end(), 'close');
    expect(req.signal.aborted).toBe(false);
  });
});

import { once } from 'node:events';
import express from 'express';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as z from 'zod';
import { eventStream } from '../../src/openapi/event-streams.js';
import { clientSource, linkClient, loadClient } from '../support/generated-client.js';
import { createKit, listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { object, spec } from '../support/spec.js';

const date = { type: 'string', 'x-native': 'date' };
const NAMED = eventStream(
  new Map<string, any>([
    ['n', { type: 'integer' }],
    ['at', date],
  ]),
);
const streamOf = (media) => ({ description: 'OK', content: { 'text/event-stream': media } });

async function methodOf(response, options, method = 'get') {
  const operation = { operationId: 'it', responses: { 200: response } };
  return linkClient(await clientSource(spec({ '/': { [method]: operation } })))(options).it;
}

async function all(events) {
  const seen = [];
  for await (const event of events) seen.push(event);
  return seen;
}

/** A server that answers each connection with the next of its steps. */
async function scripted(...steps) {
  const ids = [];
  const app = express().use((req, res) => {
    const id = req.get('last-event-id');
    ids.push(id && Buffer.from(id, 'latin1').toString());
    steps.shift()(res.type('text/event-stream'));
  });
  return { ids, baseUrl: await listen(app) };
}

const cutAfter = (text) => (res) => res.write(text, () => res.socket.end());

describe('events in a client', () => {
  const wire =
    '\uFEFF: hello\r\n\r\nevent: at\rid: 1\rdata: "2030-01-02T03:04:05.678Z"\r\r' +
    'event: new\ndata: 1\n\nevent:n\ndata:\ndata: 2\nother\n\nevent: n\ndata: 3';

  it.each([1, 2, 7, 1000])('are read from chunks of %i bytes', async (size) => {
    const bytes = Buffer.from(wire);
    const body = new ReadableStream({
      start(controller) {
        for (let at = 0; at < bytes.length; at += size)
          controller.enqueue(bytes.subarray(at, at + size));
        controller.close();
      },
    });
    const fetch = async () =>
      new Response(body, { headers: { 'content-type': 'text/event-stream' } });
    expect(await all((await (await methodOf(NAMED, { fetch }))()).data)).toEqual([
      { event: 'at', data: new Date('2030-01-02T03:04:05.678Z'), id: '1' },
      { event: 'n', data: 2, id: undefined },
    ]);
  });

  const event = (const_, data) => object({ event: { const: const_ }, data });
  const embedded = { type: 'string', contentSchema: { type: 'object' } };
  it.each<[object, unknown[]]>([
    [eventStream({}), [{}, '[DONE]']],
    [streamOf({ schema: { type: 'object' } }), [{}, '[DONE]']],
    [
      streamOf({}),
      [
        { event: 'a', data: '{}' },
        { event: 'message', data: '[DONE]' },
      ],
    ],
    [streamOf({ schema: event('a', { type: 'object' }) }), [{ event: 'a', data: {} }]],
    [streamOf({ 'x-itemSchema': event('a', embedded) }), [{ event: 'a', data: {} }]],
    [streamOf({ 'x-itemSchema': object({ data: { type: 'string' } }) }), ['{}', '[DONE]']],
  ])('are given as %j describes them', async (response, expected) => {
    const server = await scripted((res) => res.end('event: a\ndata: {}\n\ndata: [DONE]\n\n'));
    expect(await all((await (await methodOf(response, server))()).data)).toEqual(expected);
  });

  it('resume from the last whole event, through an outage, until a clean end', async () => {
    const server = await scripted(
      cutAfter('retry: 1\nid: é1\nevent: n\ndata: 1\n\nid: 2\nevent: n\n'),
      (res) => res.destroy(),
      (res) => res.status(503).type('html').end(),
      (res) => res.end('id: 2\nevent: n\ndata: 2\n\n: reconnect\n\n'),
      (res) => res.status(204).end(),
    );
    const { data } = await (await methodOf(NAMED, server))();
    expect((await all(data)).map(({ data }) => data)).toEqual([1, 2]);
    expect(server.ids).toEqual([undefined, 'é1', 'é1', 'é1', '2']);
  });

  it('resume after a graceful restart of the server', async () => {
    const kit = createKit();
    let count = 0n;
    kit.addRoute({ method: 'get', path: '/', events: z.bigint() }, async function* ({ signal }) {
      yield ++count;
      if (count === 1n) await once(signal, 'abort');
    });
    const start = (port) => kit.serve(kit.build(), { port, hostname: '127.0.0.1', silent: true });
    let server = await start(0);
    onTestFinished(() => server.close());
    const createClient = loadClient(await clientSource(await documentOf(kit.build())));
    const seen = [];
    for await (const event of (await createClient({ baseUrl: server.url }).getRoot()).data) {
      if (seen.push(event) > 1) continue;
      await server.close();
      server = await start(Number(new URL(server.url).port));
    }
    expect(seen).toEqual([1n, 2n]);
  });

  it('throw the failure that refuses a reconnection', async () => {
    const server = await scripted(cutAfter('retry: 1\n\n'), (res) => res.status(401).end('No'));
    const { data } = await (await methodOf(NAMED, server))();
    await expect(all(data)).rejects.toMatchObject({ status: 401, details: 'No' });
  });

  it('do not repeat a POST that has given no id', async () => {
    const server = await scripted(cutAfter('retry: 1\n\n'));
    const { data } = await (await methodOf(NAMED, server, 'post'))();
    await expect(all(data)).rejects.toThrow('terminated');
  });

  it('close the connection when the loop is left', async () => {
    let closed;
    const server = await scripted((res) => {
      closed = new Promise((resolve) => res.on('close', resolve));
      res.write('event: n\ndata: 1\n\n');
    });
    for await (const { data } of (await (await methodOf(NAMED, server))()).data) {
      expect(data).toBe(1);
      break;
    }
    await closed;
  });

  it.each([
    ['open', (res) => res.write('event: n\ndata: 1\n\n')],
    [
      'waiting to reconnect',
      (res) => res.end('retry: 600000\nevent: n\ndata: 1\n\n:reconnect\n\n'),
    ],
  ])('stop at an abort while %s', async (_, step) => {
    const stop = new AbortController();
    const method = await methodOf(NAMED, await scripted(step));
    const events = (await method({}, { signal: stop.signal })).data[Symbol.asyncIterator]();
    await events.next();
    setTimeout(() => stop.abort(), 20);
    await expect(events.next()).rejects.toMatchObject({ name: 'AbortError' });
  });
});

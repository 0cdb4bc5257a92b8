import { EventEmitter, on, once } from 'node:events';
import { get } from 'node:http';
import compression from 'compression';
import { NotFoundError } from 'expressive-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { listen } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';

const events = z.object({ n: z.int(), at: z.date().optional(), text: z.string().optional() });
const until = (condition) => vi.waitUntil(condition, 30_000);

async function serve(route, ...handlers) {
  const kit = oneRoute({ events, ...route }, ...handlers);
  return { ...kit, url: `${await listen(kit.app)}/thing` };
}

/** A route that relays what the test pushes, after a first event that opens the stream. */
async function live(route = {}, ...middlewares) {
  const bus = new EventEmitter();
  const state = { closed: false };
  const kit = await serve(route, ...middlewares, async function* (req) {
    const pushed = on(bus, 'event', { signal: req.signal });
    try {
      yield { n: 0 };
      for await (const [event] of pushed) yield event;
    } finally {
      state.closed = true;
    }
  });
  const reply = await fetch(kit.url);
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  const read = async () => (await reader.read()).value;
  expect(await read()).toBe('data: {"n":0}\n\n');
  return { ...kit, bus, state, reply, reader, read };
}

describe('an event stream', () => {
  it.each([events, events.refine(async () => true)])(
    'sends each event checked and stripped',
    async (schema) => {
      const { url } = await serve({ events: schema }, async function* () {
        yield { n: 1, at: new Date(0), secret: 1 };
        yield { n: 2, text: 'a\n\ndata: forged' };
      });
      const reply = await fetch(url);
      expect(reply.headers.get('content-type')).toBe('text/event-stream; charset=utf-8');
      expect(reply.headers.get('cache-control')).toContain('no-cache');
      expect(await reply.text()).toBe(
        'data: {"n":1,"at":"1970-01-01T00:00:00.000Z"}\n\ndata: {"n":2,"text":"a\\n\\ndata: forged"}\n\n',
      );
    },
  );

  it('sends any JSON value, an absent one as null', async () => {
    const { url } = await serve(
      { events: z.union([z.string(), z.bigint()]).optional() },
      async function* () {
        yield* ['', 5n, undefined];
      },
    );
    expect(await (await fetch(url)).text()).toBe('data: ""\n\ndata: "5"\n\ndata: null\n\n');
  });

  it('may be empty', async () => {
    const reply = await fetch((await serve({}, async function* () {})).url);
    expect([reply.status, await reply.text()]).toEqual([200, '']);
    expect(reply.headers.get('content-type')).toContain('text/event-stream');
  });

  it('may come from any async iterable that the handler resolves to', async () => {
    const results = [{ value: { n: 1 } }, { done: true }];
    const source = { [Symbol.asyncIterator]: () => ({ next: async () => results.shift() }) };
    const { url, logs } = await serve({}, async () => source);
    expect(await (await fetch(url)).text()).toBe('data: {"n":1}\n\n');
    expect(logs.error).toEqual([]);
  });

  it('delivers each event at once behind compression', async () => {
    const { bus, read, reply } = await live({}, compression({ threshold: 0, filter: () => true }));
    expect(reply.headers.get('content-encoding')).toBeNull();
    for (const n of [1, 2]) {
      bus.emit('event', { n });
      expect(await read()).toBe(`data: {"n":${n}}\n\n`);
    }
  });

  it('sends a comment as a heartbeat while nothing happens', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const { read } = await live();
    vi.advanceTimersByTime(15_000);
    expect(await read()).toBe(':\n\n');
  });

  it.each([false, 200])(
    'opens while the generator is quiet, with handlerMs %s',
    async (handlerMs) => {
      const bus = new EventEmitter();
      const { url } = await serve({ limits: { handlerMs } }, async function* () {
        yield (await once(bus, 'event'))[0];
      });
      const reply = await fetch(url);
      bus.emit('event', { n: 1 });
      expect([reply.status, await reply.text()]).toEqual([200, 'data: {"n":1}\n\n']);
    },
  );

  it("pulls events at the client's pace", async () => {
    const text = 'x'.repeat(65_536);
    let made = 0;
    let outgoing;
    const { url } = await serve({}, async function* (_req, res) {
      for (outgoing = res; ;) yield { n: ++made, text };
    });
    const [reply] = await once(get(url), 'response');
    await until(() => outgoing.socket.writableLength > 0);
    expect(outgoing.socket.writableLength).toBeLessThan(4 * text.length);
    const before = made;
    reply.resume();
    await until(() => made > before + 10);
    reply.destroy();
  });
});

describe('the generator is closed', () => {
  it('when the client leaves while it waits', async () => {
    const { reader, state, bus, logs, alerts } = await live();
    await reader.cancel();
    await until(() => state.closed);
    expect([bus.listenerCount('event'), logs.error, alerts]).toEqual([0, [], []]);
  });

  it('when the client leaves while it is held back, and a failing cleanup is logged', async () => {
    const cleanUp = () => Promise.reject(new Error('Could not unsubscribe'));
    const { url, logs } = await serve({}, async function* () {
      try {
        for (;;) yield { n: 1, text: 'x'.repeat(65_536) };
      } finally {
        await cleanUp();
      }
    });
    const [reply] = await once(get(url), 'response');
    reply.destroy();
    await until(() => logs.error.length > 0);
    expect(logs.error).toEqual([expect.stringMatching(/GET \/thing.*Could not unsubscribe/)]);
  });

  it.each([[[{ n: 1 }]], [[]]])('after HEAD, with %j ready', async (ready) => {
    let closed = false;
    const { url, logs } = await serve({}, async function* (req) {
      try {
        yield* ready;
        await once(new EventEmitter(), 'never', { signal: req.signal });
      } finally {
        closed = true;
      }
    });
    const reply = await fetch(url, { method: 'HEAD' });
    expect(reply.headers.get('content-type')).toContain('text/event-stream');
    await until(() => closed);
    expect(logs.error).toEqual([]);
  });

  it('and not resumed, once it has answered by itself', async () => {
    const steps = [];
    const { url } = await serve({}, async function* (_req, res) {
      try {
        res.status(204).end();
        yield { n: 1 };
        steps.push('resumed');
      } finally {
        steps.push('closed');
      }
    });
    expect((await fetch(url)).status).toBe(204);
    expect(steps).toEqual(['closed']);
  });
});

describe('a failure before the first event is an ordinary answer', () => {
  async function* missing() {
    await new Promise(setImmediate);
    yield await Promise.reject(new NotFoundError());
  }
  async function* mismatched() {
    yield { n: 'SECRET' };
  }

  it.each([
    ['a thrown error', {}, missing, 404],
    ['an event that breaks the schema', {}, mismatched, 500],
    ['a handler that is no generator', {}, () => [{ n: 1 }], 500],
    ['bad input', { query: z.object({ since: z.int() }) }, mismatched, 400],
  ])('%s', async (_name, route, handler, status) => {
    const reply = await oneRoute({ events, ...route }, handler)
      .call()
      .expect(status);
    expect([reply.type, reply.body.status]).toEqual(['application/json', 'error']);
    expect(reply.text).not.toContain('SECRET');
  });
});

describe('a failure after the first event is logged, and cuts the connection', () => {
  it.each([
    ['a thrown error', 'error', new Error('The feed broke'), /The feed broke/],
    ['an event that breaks the schema', 'event', { n: 'SECRET' }, /GET \/thing.*event\.n/],
  ])('%s', async (_name, kind, payload, explanation) => {
    const { bus, read, logs, state } = await live();
    bus.emit(kind, payload);
    await expect(read()).rejects.toThrow();
    expect(logs.error).toEqual([expect.stringMatching(explanation)]);
    expect(state.closed).toBe(true);
  });
});

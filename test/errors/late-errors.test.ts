import { once } from 'node:events';
import { connect } from 'node:net';
import { ForbiddenError, NotFoundError } from 'expressive-kit';
import { describe, expect, it, vi } from 'vitest';
import { answerOf } from '../support/failing-app.js';
import { createKit, listen } from '../support/kit.js';

describe('an error after the headers went out', () => {
  it.each([
    ['unknown', new Error('late'), 1],
    ['a 4xx', new NotFoundError('late'), 0],
  ])('is logged and cuts the connection when it is %s', async (_, error, alertCount) => {
    const onSuccess = vi.fn();
    const { addRoute, build, logs, alerts } = createKit({ hooks: { onSuccess } });
    addRoute({ method: 'get', path: '/' }, (_req, res) => {
      res.write('partial');
      throw error;
    });
    const res = await fetch(await listen(build()));
    expect(res.status).toBe(200);
    await expect(res.text()).rejects.toThrow();
    expect(logs.error).toEqual([expect.stringMatching(/after its headers went out.*late/)]);
    expect(alerts).toHaveLength(alertCount);
    expect(onSuccess).not.toHaveBeenCalled();
  });

  it('leaves a response that is complete alone', async () => {
    const { res, logs } = await answerOf((_req, res) => {
      res.json('done');
      throw new Error('late');
    });
    expect([res.status, res.body]).toEqual([200, 'done']);
    await expect.poll(() => logs.error, { timeout: 20_000 }).toHaveLength(1);
  });

  it('cuts the connection when a wrapper fails half way through the error itself', async () => {
    const { addRoute, build, logs } = createKit();
    const breakJson = (_req, res, next) => {
      res.json = () => {
        res.write('{');
        throw new Error('wrapper');
      };
      next(new NotFoundError());
    };
    addRoute({ method: 'get', path: '/' }, breakJson, () => 1);
    await expect((await fetch(await listen(build()))).text()).rejects.toThrow();
    expect(logs.error).toEqual([expect.stringContaining('wrapper')]);
  });
});

describe('a client that leaves', () => {
  it('is no failure when the handler stops for that reason', async () => {
    const { addRoute, build, logs, alerts } = createKit();
    const client = new AbortController();
    addRoute({ method: 'get', path: '/' }, async ({ signal }) => {
      client.abort();
      await once(signal, 'abort');
      signal.throwIfAborted();
    });
    await expect(fetch(await listen(build()), { signal: client.signal })).rejects.toThrow();
    await expect
      .poll(() => logs.debug, { timeout: 20_000 })
      .toEqual(['GET / stopped: the client left']);
    expect([logs.error, alerts]).toEqual([[], []]);
  });
});

describe('a client that is refused while it is still sending', () => {
  async function startUpload(connection, length) {
    const { expressiveServer } = createKit();
    const refuse = (_req, _res, next) => next(new ForbiddenError());
    const app = expressiveServer()
      .with((app) => app.use(refuse))
      .build();
    const socket = connect(Number(new URL(await listen(app)).port), '127.0.0.1');
    socket.write(
      `POST / HTTP/1.1\r\nHost: x\r\nConnection: ${connection}\r\nContent-Length: ${length}\r\n\r\n`,
    );
    expect(`${await once(socket, 'data')}`).toContain('403 Forbidden');
    return socket;
  }

  it('can finish, and is closed only then', async () => {
    const socket = await startUpload('close', 4_000_000);
    socket.write(Buffer.alloc(4_000_000));
    expect(await once(socket.resume(), 'close')).toEqual([false]);
  });

  it('keeps its connection for the next request', async () => {
    const socket = await startUpload('keep-alive', 5);
    socket.write('12345GET / HTTP/1.1\r\nHost: x\r\n\r\n');
    expect(`${await once(socket, 'data')}`).toContain('403 Forbidden');
  });

  it('is cut off when it never finishes', async ({ onTestFinished }) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const socket = await startUpload('keep-alive', 5);
    vi.advanceTimersByTime(10_000);
    await once(socket.resume(), 'close');
    expect(socket.destroyed).toBe(true);
  });
});

import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createKit } from '../support/kit.js';
import { createGate, eventually, head, rawClient, start } from '../support/wire.js';

// The handlers are called directly here. test/production/process-exit.test.ts sends real signals.

let exit;
let foreign;
const { isTTY } = process.stdout;

beforeEach(() => {
  exit = vi.spyOn(process, 'exit').mockImplementation(() => undefined as never);
  foreign = [...process.listeners('SIGINT'), ...process.listeners('SIGTERM')];
  process.stdout.isTTY = false;
});

afterEach(() => {
  vi.restoreAllMocks();
  process.stdout.isTTY = isTTY;
});

function send(signal) {
  const ours = process.listeners(signal).filter((listener) => !foreign.includes(listener));
  expect(ours).toHaveLength(1);
  ours[0](signal);
}

async function exitCode() {
  await eventually(() => expect(exit).toHaveBeenCalledOnce());
  return exit.mock.calls[0][0];
}

/** A server with one request in flight, which ends when `gate` opens. */
async function busyServer(options = {}) {
  const kit = createKit();
  const [arrived, gate] = [createGate(), createGate()];
  kit.addRoute({ method: 'get', path: '/' }, () => (arrived.open(), gate.then(() => 'done')));
  const running = await start(kit, kit.build(), { gracefulShutdown: 50, ...options });
  const client = await rawClient(running.url);
  client.socket.write(head('GET /'));
  await arrived;
  return { ...kit, ...running, gate, answer: client.closed };
}

function pretendTerminal() {
  process.stdout.isTTY = true;
  const write = vi.spyOn(process.stdout, 'write').mockImplementation(() => true);
  return () => write.mock.calls.map(([text]) => text).join('');
}

describe('an error that would end the process', () => {
  /** Does as Node does, without the test runner's own listeners. Tells whether it was taken. */
  function crash(error, origin, own = undefined) {
    const runners = process.listeners('uncaughtException');
    process.removeAllListeners('uncaughtException');
    if (own) process.once('uncaughtException', own);
    (process as any).emit('uncaughtExceptionMonitor', error, origin);
    const taken = (process as any).emit('uncaughtException', error, origin);
    for (const listener of runners) process.on('uncaughtException', listener);
    return taken;
  }

  it('is logged and alerted, lets requests finish, and exits 1', async () => {
    const onShutdown = vi.fn();
    const { gate, answer, logs, alerts } = await busyServer({ onShutdown });
    expect(crash(new Error('first'), 'unhandledRejection')).toBe(true);
    expect(crash('second', 'uncaughtException')).toBe(true);
    send('SIGTERM');
    gate.open();
    expect(await answer).toContain('"done"');
    expect(await exitCode()).toBe(1);
    expect(logs.error).toEqual([
      expect.stringMatching(/^Unhandled rejection: Error: first/),
      expect.stringMatching(/^Uncaught exception: .*second/),
    ]);
    expect([alerts.length, onShutdown.mock.calls.length]).toEqual([1, 1]);
  });

  it("is left to a listener of the user's, and to Node after close()", async () => {
    const { gate, close, logs, server } = await busyServer();
    const own = vi.fn();
    crash(new Error('mine'), 'uncaughtException', own);
    expect([own.mock.calls.length, logs.error, server.listening]).toEqual([1, [], true]);
    gate.open();
    await close();
    expect(crash(new Error('late'), 'uncaughtException')).toBe(false);
  });
});

describe('a signal', () => {
  it.each(['SIGINT', 'SIGTERM'])('%s lets requests finish, and exits 0', async (signal) => {
    const { gate, answer, logs, url } = await busyServer();
    send(signal);
    expect(logs.info.at(-1)).toBe(`${signal}: shutting down ${url} within 50 s`);
    gate.open();
    expect(await answer).toContain('"done"');
    expect(await exitCode()).toBe(0);
  });

  it('has 5 seconds by default', async () => {
    const { gate, logs } = await busyServer({ gracefulShutdown: true });
    send('SIGTERM');
    gate.open();
    await exitCode();
    expect(logs.info.at(-1)).toMatch(/within 5 s$/);
  });

  it('exits 1 at the deadline', async () => {
    const { answer } = await busyServer({ gracefulShutdown: 0.05 });
    send('SIGTERM');
    expect(await exitCode()).toBe(1);
    expect(await answer).toBe('');
  });

  it.each([
    ['takes a Ctrl+C that a wrapper passes on for the same one', 50, 0],
    ['takes a later Ctrl+C for a second one', 500, 1],
  ])('%s', async (_name, ms, code) => {
    const { gate } = await busyServer();
    const now = vi.spyOn(performance, 'now').mockReturnValue(1000);
    send('SIGINT');
    now.mockReturnValue(1000 + ms);
    send('SIGINT');
    now.mockRestore();
    gate.open();
    expect(await exitCode()).toBe(code);
  });

  it('cuts the sockets and exits 1, once, when a second one comes', async () => {
    const { answer, close } = await busyServer();
    send('SIGTERM');
    send('SIGINT');
    expect(await answer).toBe('');
    await close();
    expect(await exitCode()).toBe(1);
  });

  it.each([
    ['throws', () => JSON.parse('{'), 50, /onShutdown failed: SyntaxError/],
    ['rejects', () => Promise.reject(new Error('pool')), 50, /onShutdown failed: Error: pool/],
    ['hangs', () => new Promise(() => {}), 0.5, /onShutdown did not finish/],
  ])('exits 1 when onShutdown %s', async (_, onShutdown, gracefulShutdown, line) => {
    const kit = createKit();
    await start(kit, kit.build(), { gracefulShutdown, onShutdown });
    send('SIGTERM');
    expect(await exitCode()).toBe(1);
    expect(kit.logs.error.at(-1)).toMatch(line);
  });

  it('takes all servers down together, and exits once, after the last', async () => {
    const finished = createGate();
    const [quick, slow] = [await busyServer({ onShutdown: finished.open }), await busyServer()];
    send('SIGTERM');
    quick.gate.open();
    await finished;
    await eventually(() => expect(slow.server.listening).toBe(false));
    await expect(fetch(slow.url)).rejects.toThrow();
    expect(exit).not.toHaveBeenCalled();
    slow.gate.open();
    expect(await slow.answer).toContain('"done"');
    expect(await exitCode()).toBe(0);
  });

  it('exits 1 if one server of several fails', async () => {
    const [good] = [await busyServer(), await busyServer({ gracefulShutdown: 0.05 })];
    send('SIGTERM');
    good.gate.open();
    expect(await exitCode()).toBe(1);
  });

  it('joins a close() that is under way', async () => {
    const onShutdown = vi.fn();
    const { close, gate, answer } = await busyServer({ onShutdown });
    void close();
    send('SIGTERM');
    gate.open();
    expect(await answer).toContain('"done"');
    expect(await exitCode()).toBe(0);
    expect(onShutdown).toHaveBeenCalledOnce();
  });

  it('counts down on a terminal, and clears the line', async () => {
    const { gate } = await busyServer();
    const shown = pretendTerminal();
    send('SIGINT');
    await eventually(() => expect(shown()).toMatch(/50s left.*\r.*49s left/s));
    gate.open();
    await exitCode();
    expect(shown().endsWith('\r\u001b[2K')).toBe(true);
  });

  it('shows and logs nothing when silent', async () => {
    const { gate, logs } = await busyServer({ silent: true });
    const shown = pretendTerminal();
    send('SIGINT');
    gate.open();
    expect(await exitCode()).toBe(0);
    expect([shown(), logs.info]).toEqual(['', []]);
  });
});

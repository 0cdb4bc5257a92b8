import { once } from 'node:events';
import http2 from 'node:http2';
import { connect } from 'node:net';
import { onTestFinished, vi } from 'vitest';

/** Waits for an assertion to hold, for as long as a busy machine may need. */
export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 30_000, interval: 10 });

/** A promise that the test settles: `await gate` in a handler, `gate.open()` outside. */
export function createGate(): any {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

/** A bare connection, for what an HTTP client would not send. `closed` gives all that came. */
export async function rawClient(url: string) {
  const { hostname, port } = new URL(url);
  const socket = connect(Number(port), hostname);
  onTestFinished(() => void socket.destroy());
  let text = '';
  socket.on('data', (chunk) => (text += chunk.toString('latin1'))).on('error', () => {});
  const closed = new Promise<string>((resolve) => socket.on('close', () => resolve(text)));
  await once(socket, 'connect');
  return { socket, closed, text: () => text };
}

/** The head of an HTTP/1.1 request: `head('GET /books', { Accept: 'text/plain' })`. */
export function head(request: string, headers = {}) {
  const lines = Object.entries({ Host: 'test', ...headers }).map((pair) => pair.join(': '));
  return `${request} HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n`;
}

export function http2Client(url: string, options = {}) {
  const session = http2.connect(url, options).on('error', () => {});
  onTestFinished(() => session.destroy());
  /** Leaves the request open. `done` gives the response, and the code that closed the stream. */
  function open(method: string, path: string, headers = {}) {
    const stream = session.request({ ':method': method, ':path': path, ...headers });
    const got: any = { text: '' };
    stream.on('response', (given) =>
      Object.assign(got, { status: given[':status'], headers: given }),
    );
    stream.on('data', (chunk) => (got.text += chunk)).on('error', () => {});
    const done = new Promise<any>((resolve) =>
      stream.on('close', () => resolve({ ...got, code: stream.rstCode })),
    );
    return { stream, got, done };
  }
  function send(method: string, path: string, headers = {}, body = undefined) {
    const { stream, done } = open(method, path, headers);
    if (!stream.writableEnded) stream.end(body);
    return done;
  }
  return { session, open, send };
}

/** `serve` on a free loopback port, until the test ends. */
export async function start(kit, target = kit.build(), options = {}) {
  const running = await kit.serve(target, { port: 0, hostname: '127.0.0.1', ...options });
  onTestFinished(async () => {
    running.server.closeAllConnections?.();
    await running.close();
  });
  return running;
}

import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';

/** A connection on which a test writes each byte of HTTP/1.1 itself. */
export async function rawClient(url) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  let received = '';
  let wake = () => {};
  socket.setEncoding('latin1');
  socket.on('data', (text) => (received += text));
  for (const event of ['data', 'error', 'close']) socket.on(event, () => wake());

  const write = (data) =>
    new Promise<void>((resolve, reject) =>
      socket.write(data, (error) => (error ? reject(error) : resolve())),
    );

  return {
    socket,
    write,
    head(requestLine, headers = {}) {
      const lines = Object.entries({ Host: 'test', ...headers }).map((pair) => pair.join(': '));
      return write(
        Buffer.from([`${requestLine} HTTP/1.1`, ...lines, '', ''].join('\r\n'), 'latin1'),
      );
    },
    chunk: (data) =>
      write(
        Buffer.concat([`${data.length.toString(16)}\r\n`, data, '\r\n'].map((p) => Buffer.from(p))),
      ),
    /** The next reply, which must state its length. */
    async reply() {
      for (;;) {
        const start = received.indexOf('\r\n\r\n') + 4;
        const end = start + Number(/content-length: (\d+)/i.exec(received)?.[1]);
        if (start > 3 && received.length >= end) {
          const reply = { status: Number(received.slice(9, 12)), text: received.slice(start, end) };
          received = received.slice(end);
          return reply;
        }
        if (socket.destroyed) throw new Error('The connection ended with no reply');
        await new Promise<void>((resolve) => (wake = resolve));
      }
    },
  };
}

import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { endWithText } from '../../src/express/one-write.js';
import { listen } from '../support/kit.js';

/** Ends a response with "text" after `prepare(res)`, and notes what its socket was given. */
async function ended(prepare = (_res) => {}) {
  const writes = [];
  let finished;
  const server = createServer((_req, res: any) => {
    const { socket } = res;
    const { write } = socket;
    socket.write = (...given) => (writes.push(`${given[0]}`), write.apply(socket, given));
    finished = once(res, 'finish').then(() => res._header);
    res.setHeader('Content-Length', 4);
    prepare(res);
    endWithText(res, 'text');
  });
  const response = await fetch(await listen(server));
  return { status: response.status, text: await response.text(), writes, head: await finished };
}

const beforeHead = (change) => (res) => {
  const { writeHead } = res;
  res.writeHead = (status) => writeHead.call(res, change(res) ?? status);
};

test('the head and the text reach the socket in one write, and the head stays as it was', async () => {
  const { text, writes, head } = await ended();
  expect(text).toBe('text');
  expect(head).toMatch(/\r\n\r\n$/);
  expect(writes).toEqual([`${head}text`]);
});

test('a wrapper of end is given the text', async () => {
  const { text } = await ended((res) => {
    const { end } = res;
    res.end = (body) => end.call(res, body.toUpperCase());
  });
  expect(text).toBe('TEXT');
});

test('a strict length counts the text', async () => {
  expect((await ended((res) => (res.strictContentLength = true))).text).toBe('text');
});

test('a wrapper of writeHead may take the length away', async () => {
  const { text, head } = await ended(beforeHead((res) => res.removeHeader('Content-Length')));
  expect(head).toContain('chunked');
  expect(text).toBe('text');
});

test('a wrapper of writeHead may choose a status that has no body', async () => {
  const { status, writes } = await ended(beforeHead(() => 304));
  expect(status).toBe(304);
  expect(writes.join('')).not.toContain('text');
});

test('a head that Node sends at once is followed by the text', async () => {
  expect((await ended((res) => res.setHeader('Expect', '100-continue'))).text).toBe('text');
});

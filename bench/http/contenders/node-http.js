import { once } from 'node:events';
import { createServer } from 'node:http';
import { helmetHeaders } from '../helmet-headers.js';
import { envelope, NEW_BOOK } from '../workload.js';

/** The limit: the same headers and JSON, with no routing and no validation. */
export async function start({ port, host }) {
  const headers = Object.entries(helmetHeaders()).flat();
  headers.push('content-type', 'application/json; charset=utf-8');
  const answer = (res, book) => {
    const text = JSON.stringify(envelope({ id: 42, ...book }));
    res.writeHead(200, [...headers, 'content-length', Buffer.byteLength(text)]).end(text);
  };
  const server = createServer((req, res) => {
    if (req.method === 'GET') return answer(res, NEW_BOOK);
    const chunks = [];
    req.on('data', (chunk) => chunks.push(chunk));
    req.on('end', () => answer(res, JSON.parse(Buffer.concat(chunks).toString())));
  });
  await once(server.listen(port, host), 'listening');
  return server;
}

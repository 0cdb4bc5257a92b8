import { once } from 'node:events';
import { createServer } from 'node:http';
import { helmetHeaders } from '../helmet-headers.js';
import { fromDatabase } from '../waiting-workload.js';
import { envelope, NEW_BOOK, routeTable } from '../workload.js';

function readJson(req, proceed) {
  const chunks = [];
  req.on('data', (chunk) => chunks.push(chunk));
  req.on('end', () => proceed(JSON.parse(Buffer.concat(chunks).toString())));
}

function atOnce(answer) {
  return (req, res) => {
    if (req.method === 'GET') return answer(res, { id: 42, ...NEW_BOOK });
    readJson(req, (book) => answer(res, { id: 42, ...book }));
  };
}

/** Its results are stripped beforehand, so it only waits and stringifies. */
async function afterWaiting(answer) {
  const [list, , loans] = routeTable({ routes: 4, waits: true });
  const resultOf = async (route) =>
    route.response.parse(await route.handle({ query: { limit: 50 } }));
  const results = { list: await resultOf(list), loans: await resultOf(loans) };
  const later = (res, result) => fromDatabase(result).then((rows) => answer(res, rows));
  return (req, res) => {
    if (req.method === 'GET')
      return later(res, results[req.url.includes('/loans') ? 'loans' : 'list']);
    readJson(req, (row) => later(res, { id: 42, ...row }));
  };
}

/** The same headers and JSON by `JSON.stringify`, with no routing and no validation. */
export async function start({ waits, port, host }) {
  const headers = Object.entries(helmetHeaders()).flat();
  headers.push('content-type', 'application/json; charset=utf-8');
  const answer = (res, result) => {
    const text = JSON.stringify(envelope(result));
    res.writeHead(200, [...headers, 'content-length', Buffer.byteLength(text)]).end(text);
  };
  const server = createServer(waits ? await afterWaiting(answer) : atOnce(answer));
  await once(server.listen(port, host), 'listening');
  return server;
}

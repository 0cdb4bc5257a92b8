// Does the heap grow with the number of requests? `--requests 20000` gives a quick trial.
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { encode, multipart, openConnection } from './load/connection.js';
import { startServer } from './load/server-process.js';

const TARGET = 0.1;
const CONNECTIONS = 32;
const REQUESTS_A_CONNECTION = 250;

const { values } = parseArgs({ options: { requests: { type: 'string', default: '1000000' } } });
const total = Number(values.requests);

const JSON_TYPE = { 'Content-Type': 'application/json' };
const FORM_TYPE = { 'Content-Type': 'application/x-www-form-urlencoded' };
const post = (body, headers = JSON_TYPE) => encode('POST /books', { headers, body });
const asUser = (token) => encode('GET /me', { headers: { Authorization: `Bearer ${token}` } });
const ZIPPED = post(gzipSync('{"title":"a"}'), { ...JSON_TYPE, 'Content-Encoding': 'gzip' });

/** Share in 100, status, and request. Each differs by `n`, so that a cache with no bound shows. */
const KINDS = [
  [36, 200, (n) => encode(`GET /books/${n}`, { headers: { 'X-Request-Id': `r${n}` } })],
  [14, 200, (n) => encode(`GET /books?page=${n}&key${n}=1`)],
  [20, 200, (n) => post(`{"title":"${n}","tags":["a"],"key${n}":1}`)],
  [4, 200, (n) => post(`title=${n}&tags[]=a`, FORM_TYPE)],
  [1, 200, () => ZIPPED],
  [2, 200, (n) => encode('POST /covers', multipart([['file', 'x'.repeat(2000), `${n}.txt`]]))],
  [5, 200, (n) => asUser(`token${n}`)],
  [2, 200, () => encode('GET /events')],
  [2, 200, () => encode('GET /health/ready')],
  [3, 400, (n) => post(`{"title":${n}}`)],
  [1, 400, (n) => post(`{"title":${n}`)],
  [2, 401, () => asUser('bad')],
  [2, 404, (n) => encode(`GET /books/-${n + 1}`)],
  [2, 404, (n) => encode(`GET /nowhere/${n}`)],
  [1, 405, (n) => encode(`DELETE /books/${n}`)],
  [1, 415, (n) => post('x', { 'Content-Type': `text/x-${n}` })],
  [1, 500, () => encode('GET /broken')],
  [1, 503, () => encode('GET /stuck')],
];
const MIX = KINDS.flatMap(([share, ...kind]) => Array(share).fill(kind));

const server = await startServer('memory-server.js', 15);
let sent = 0;

async function client(until) {
  while (sent < until) {
    const { socket, send } = await openConnection(server.port);
    for (let turn = 0; turn < REQUESTS_A_CONNECTION && sent < until; turn++) {
      const n = sent++;
      // A step that shares no factor with the length spreads the kinds out.
      const [status, make] = MIX[(n * 37) % MIX.length];
      await send(make(n), status);
    }
    // Each connection ends as a client that leaves in the middle of a body.
    socket.write(post('{"title":"half"}').subarray(0, -5), () => socket.destroy());
  }
}

async function heapAfter(requests) {
  await Promise.all(Array.from({ length: CONNECTIONS }, () => client(requests)));
  const { heapUsed, external, rss } = await server.ask('memory');
  const [heap, outside, resident] = [heapUsed, external, rss].map((n) => (n / 2 ** 20).toFixed(2));
  console.log(
    `After ${sent.toLocaleString('en')} requests: heap ${heap} MiB (buffers ${outside}, resident ${resident})`,
  );
  return heapUsed;
}

const early = await heapAfter(total / 10);
const growth = (await heapAfter(total)) / early - 1;
const met = growth <= TARGET;
console.log(
  `Growth ${(growth * 100).toFixed(1)}%, target at most ${TARGET * 100}%: ${met ? 'met' : 'MISSED'}`,
);
process.exit(met ? 0 : 1);

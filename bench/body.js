// Does a body's cost grow in step with its size? `--rounds 2` gives a quick trial.
import { parseArgs } from 'node:util';
import qs from 'qs';
import { encode, multipart, openConnection } from './load/connection.js';
import { startServer } from './load/server-process.js';

const TARGET = 12;
const FACTOR = 10;
const WARM_UP_ROUNDS = 5;

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '41' } } });
const rounds = Number(values.rounds);

const list = (length, make) => Array.from({ length }, (_, at) => make(at));
// Numbers of one width, so that ten times the items is ten times the bytes.
const id = (at) => 100_000 + at;
const item = (at) => ({ id: id(at), title: `Title ${id(at)}`, addedAt: '2026-01-01T00:00:00Z' });
const keys = (count) => list(count, (at) => [`key${id(at)}`, id(at)]);
const fields = (count) =>
  list(count, (at) =>
    Object.entries(item(at)).map(([name, value]) => [`items[${at}][${name}]`, value]),
  ).flat();
const typed = (type, body) => ({ headers: { 'Content-Type': type }, body });
const json = (value) => typed('application/json', JSON.stringify(value));
const form = (pairs) => typed('application/x-www-form-urlencoded', `${new URLSearchParams(pairs)}`);

/** Name, path, the count of the small body, and the body for a count. */
const CASES = [
  ['JSON, a list of objects', '/json', 1400, (count) => json({ items: list(count, item) })],
  [
    'JSON, invalid items',
    '/json',
    30_000,
    (count) => json({ items: list(count, () => ({})) }),
    400,
  ],
  ['JSON, one wide object', '/keys', 5000, (count) => json(Object.fromEntries(keys(count)))],
  ['Form, declared', '/form', 330, (count) => form(fields(count))],
  ['Form, undeclared', '/undeclared', 1000, (count) => form(keys(count))],
  ['Multipart, fields', '/fields', 330, (count) => multipart(fields(count))],
  ['Multipart, a file', '/file', 1e6, (count) => multipart([['file', 'x'.repeat(count), 'a']])],
];

const server = await startServer('body-server.js', 10);
const { send } = await openConnection(server.port);

/** The mean time of a request. A batch of small ones pays for its garbage as one large one does. */
async function time({ bytes, count }, status, times) {
  const start = performance.now();
  for (let turn = 0; turn < times; turn++) {
    const response = await send(bytes, status);
    if (status === 200 && !response.endsWith(`"result":${count}}`)) throw new Error(response);
  }
  return (performance.now() - start) / times;
}

const PARSERS = {
  'application/json': JSON.parse,
  'application/x-www-form-urlencoded': (text) => qs.parse(text, { parameterLimit: Infinity }),
};

/** The same ratio for `JSON.parse` or qs with no server, to show what V8 itself does at that size. */
function parserRatio(make, small) {
  const bodies = [small, small * FACTOR].map(make);
  const parse = PARSERS[bodies[0].headers['Content-Type']];
  if (!parse) return undefined;
  const timeOf = ({ body }, times) => {
    const start = performance.now();
    for (let turn = 0; turn < times; turn++) parse(body);
    return (performance.now() - start) / times;
  };
  return median(list(rounds, () => timeOf(bodies[1], 1) / timeOf(bodies[0], FACTOR)));
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

const table = {};
for (const [name, path, small, make, status = 200] of CASES) {
  const sizes = [small, small * FACTOR].map((count) => ({
    count,
    bytes: encode(`POST ${path}`, make(count)),
    samples: [],
  }));
  // The sizes alternate, so that a slow moment of the machine falls on both.
  for (let round = -Math.min(WARM_UP_ROUNDS, rounds); round < rounds; round++) {
    for (const size of sizes) {
      const ms = await time(size, status, size.count === small ? FACTOR : 1);
      if (round >= 0) size.samples.push(ms);
    }
  }
  const [smallMs, largeMs] = sizes.map(({ samples }) => median(samples));
  table[name] = {
    kB: sizes.map(({ bytes }) => Math.round(bytes.length / 1000)).join(' to '),
    ms: `${smallMs.toFixed(2)} to ${largeMs.toFixed(2)}`,
    ratio: Number((largeMs / smallMs).toFixed(1)),
    verdict: largeMs / smallMs <= TARGET ? 'met' : 'MISSED',
    'parser alone': Number(parserRatio(make, small)?.toFixed(1)) || '',
  };
}

console.table(table);
const met = Object.values(table).every(({ verdict }) => verdict === 'met');
console.log(
  `Target, at most ${TARGET} times the time for ${FACTOR} times the body: ${met ? 'met' : 'MISSED'}`,
);
process.exit(met ? 0 : 1);

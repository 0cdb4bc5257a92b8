// The events example's filter, over real HTTP on PGlite: ten times the events may cost at most
// twelve times the time. `--rounds 3` shortens a run.
import { parseArgs } from 'node:util';
import { createApp } from '../examples/events/app.js';
import { openPglite } from '../examples/events/store/pglite.js';

const SMALL = 10_000;
const LARGE = 100_000;
const TARGET = 12;
const WARM_UP = 3;
// All four filters, and most events match one, so that nearly every row has to be ranked.
const QUERY = 'date=2030-01-05&venue=Venue+3&venue=Venue+7&isOpen=true&isUpcoming=true&limit=50';

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '21' } } });
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number');

async function serveEvents(count: number) {
  const database = await openPglite();
  const logger = { ...console, info() {}, debug() {} };
  const { app, serve } = await createApp({ database, logger, requestsPerMinute: 1e6 });
  await database.query(
    `INSERT INTO events (title, description, venue, date, is_open)
     SELECT 'Event ' || n, 'A sample event.', 'Venue ' || n % 50,
            date '2024-01-01' + n * 7919 % 3653, n % 3 = 0
     FROM generate_series(1, $1::integer) n`,
    [count],
  );
  await database.query('VACUUM ANALYZE events');
  const server = await serve(app, { port: 0, hostname: '127.0.0.1', onShutdown: database.close });
  return { count, server, times: [] as number[], matched: 0 };
}

const sizes = [await serveEvents(SMALL), await serveEvents(LARGE)];

// In turn, so that a slow spell of the machine falls on both sizes.
for (let round = -WARM_UP; round < rounds; round++) {
  for (const size of sizes) {
    const start = performance.now();
    const response = await fetch(`${size.server.url}/events/filter?${QUERY}`);
    const text = await response.text();
    if (round >= 0) size.times.push(performance.now() - start);
    const { result, meta } = JSON.parse(text);
    if (result?.length !== 50) throw new Error(`The filter answered ${text}`);
    size.matched = meta.totalDocs;
  }
}
await Promise.all(sizes.map(({ server }) => server.close()));

const [small, large] = sizes.map(({ count, matched, times }) => {
  const median = times.sort((a, b) => a - b)[times.length >> 1];
  console.log(
    `${count} events, ${matched} matching: ${median.toFixed(1)} ms (median of ${rounds})`,
  );
  return median;
});
const ratio = large / small;
console.log(
  `Ratio ${ratio.toFixed(2)}, target at most ${TARGET}: ${ratio <= TARGET ? 'met' : 'missed'}`,
);
process.exitCode = ratio <= TARGET ? 0 : 1;

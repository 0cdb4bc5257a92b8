import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import { ConflictError } from 'expressive-kit';
import pg from 'pg';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import * as z from 'zod';
import { holdOpen } from '../../examples/events/routes/hold-open.js';
import { createKit, listen } from '../support/kit.js';
import { eventually, startPostgres } from './examples/servers.js';

const REQUESTS = 1000;
const CLIENTS = 20;
const POOL = 5;
const SEED = 20261;

/** What may become of a request, and the status that it then gets. */
const FATES = {
  returns: 201,
  sends: 201,
  throws: 409,
  sendsFailure: 409,
  resultRefused: 500,
  commitFails: 409,
  sendsAndCommitFails: 409,
  deadline: 503,
  // The deadline passes wherever the request happens to be: in the pool's queue, or at the commit.
  racesDeadline: expect.toBeOneOf([201, 503]),
  // A client's leaving is no failure in itself: what counts is how the handler then ends.
  leavesAndHandlerStops: 'left',
  leavesAndHandlerGivesUp: 'left',
  leavesAndHandlerFinishes: 'left',
  // It leaves wherever the request happens to be, and the handler stops.
  leavesAtAnyTime: 'left',
};

function seededPlan() {
  let state = SEED;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const fates = [...Object.keys(FATES), 'returns', 'returns'];
  return Array.from({ length: REQUESTS }, (_, id) => ({
    id,
    fate: fates[below(fates.length)],
    ms: below(20),
  }));
}

async function* byStatements(pool) {
  const client = await pool.connect();
  try {
    await client.query('BEGIN');
    yield client;
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  } finally {
    client.release();
  }
}

const byCallback = (pool) =>
  holdOpen(async (work) => {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      await work(client);
      await client.query('COMMIT');
    } catch (error) {
      await client.query('ROLLBACK');
      throw error;
    } finally {
      client.release();
    }
  });

/** `onWritten` is told of each row as soon as its transaction has it. */
function ledgerApp(open, onWritten) {
  const kit = createKit();
  const route = {
    method: 'post',
    needs: { tx: kit.defineDependency({}, open) },
    body: z.object({ id: z.int(), fate: z.string(), ms: z.int() }),
    status: 201,
    response: z.object({ id: z.int() }),
  };
  const aborted = ({ signal }) => signal.aborted || once(signal, 'abort');

  async function handler(req, res) {
    const { id, fate, ms } = req.body;
    const write = (code) => req.deps.tx.query('INSERT INTO entries VALUES ($1, $2)', [id, code]);
    await write(id);
    onWritten(id);
    if (/commitFails/i.test(fate)) await write(id);
    if (fate === 'racesDeadline') await pause(ms);
    if (fate === 'deadline' || fate.startsWith('leaves')) {
      await aborted(req);
      // A handler that goes on must still be inside its own transaction.
      await write(-id - 1);
    }
    if (fate === 'leavesAndHandlerGivesUp') return;
    if (/Stops|AtAnyTime/.test(fate)) req.signal.throwIfAborted();
    if (fate === 'throws') throw new ConflictError();
    if (fate === 'sendsFailure') return res.status(409).json({ refused: true });
    if (fate.startsWith('sends')) return res.status(201).json({ id });
    return { id: fate === 'resultRefused' ? 'none' : id };
  }

  kit.addRoute({ ...route, path: '/patient', limits: { handlerMs: false } }, handler);
  kit.addRoute({ ...route, path: '/hasty', limits: { handlerMs: 60 } }, handler);
  return kit;
}

let postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres?.remove());

it.each([
  ['BEGIN and COMMIT', byStatements],
  ['a callback', byCallback],
])(
  'keeps the rows of each success, and none of a failure, in transactions by %s',
  async (_, begin) => {
    const pool = new pg.Pool({ connectionString: postgres.url, max: POOL, idleTimeoutMillis: 0 });
    const observer = new pg.Client(postgres.url);
    await observer.connect();
    const connections = async () =>
      (
        await observer.query(
          `SELECT state FROM pg_stat_activity
           WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`,
        )
      ).rows;
    onTestFinished(async () => {
      // This resolves before the connections have closed, and one that the server ends first throws.
      await pool.end();
      await eventually(async () => expect(await connections()).toEqual([]));
      await observer.end();
    });
    await observer.query(`DROP TABLE IF EXISTS entries;
      CREATE TABLE entries (id integer, code integer UNIQUE DEFERRABLE INITIALLY DEFERRED)`);
    const idsWhere = async (test) =>
      (await observer.query(`SELECT id FROM entries WHERE ${test} ORDER BY id`)).rows.map(
        ({ id }) => id,
      );

    const whenWritten = new Map();
    const kit = ledgerApp(
      () => begin(pool),
      (id) => whenWritten.get(id)?.(),
    );
    const url = await listen(kit.build());

    const send = (body) =>
      new Promise((resolve, reject) => {
        const path = /deadline/i.test(body.fate) ? '/hasty' : '/patient';
        const headers = { 'content-type': 'application/json' };
        const sending = request(url + path, { method: 'POST', headers, agent: false });
        const leave = () => (resolve('left'), sending.destroy());
        if (body.fate.startsWith('leavesAnd')) whenWritten.set(body.id, leave);
        if (body.fate === 'leavesAtAnyTime') sending.on('finish', () => setTimeout(leave, body.ms));
        sending.on('response', (reply) => resolve(reply.resume().statusCode)).on('error', reject);
        sending.end(JSON.stringify(body));
      });

    const plan = seededPlan();
    const outcomes = [];
    const queue = plan.values();
    let lastLook: Promise<unknown> = Promise.resolve();
    await Promise.all(
      Array.from({ length: CLIENTS }, async () => {
        for (const body of queue) {
          outcomes[body.id] = await send(body);
          // Whoever has the answer can read the row, from another connection.
          if (outcomes[body.id] !== 201) continue;
          lastLook = lastLook.then(() => idsWhere(`id = ${body.id}`));
          expect(await lastLook).toEqual([body.id]);
        }
      }),
    );

    expect(outcomes).toEqual(plan.map(({ fate }) => FATES[fate]));
    expect(new Set(plan.map(({ fate }) => fate))).toEqual(new Set(Object.keys(FATES)));
    await eventually(() =>
      expect([pool.totalCount, pool.idleCount, pool.waitingCount]).toEqual([POOL, POOL, 0]),
    );
    expect(await idsWhere('true')).toEqual(
      plan.flatMap(({ id, fate }) =>
        fate === 'leavesAndHandlerFinishes' ? [id, id] : outcomes[id] === 201 ? [id] : [],
      ),
    );
    expect(await connections()).toEqual(Array(POOL).fill({ state: 'idle' }));
  },
);

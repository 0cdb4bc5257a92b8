import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFailed, onTestFinished } from 'vitest';
import { startCluster } from '../../../examples/cluster/cluster.js';
import {
  clientFor,
  createEvent,
  followChanges,
  logIn,
  outcomeOf,
} from '../../examples/events/client.js';
import { eventually } from './servers.js';
import { steadyLoad } from './steady-load.js';

let cluster, token, organiser;
let lines = [];

beforeAll(async () => {
  const password = randomUUID();
  cluster = await startCluster({
    env: { ORGANISER_PASSWORD: password, RATE_LIMIT: '1000000' },
    log: (line) => / 20\d /.test(line) || lines.push(line),
  });
  token = await logIn(clientFor(cluster.url), { email: 'organiser@example.com', password });
  organiser = clientFor(cluster.url, token);
});

afterAll(() => cluster?.stop());

beforeEach(async () => {
  lines = [];
  onTestFailed(() => console.log(lines.slice(-100).join('\n')));
  await cluster.start();
  await expectFailingChecks([]);
});

const direct = ({ address }) => clientFor(`http://${address}`, token);
const replicaPids = () => cluster.replicas.map(({ daemon }) => daemon.pid);

/** Waits until the readiness of each replica names just these checks, while both stay live. */
function expectFailingChecks(names) {
  return eventually(async () => {
    for (const { address } of cluster.replicas) {
      const ready = await fetch(`http://${address}/health/ready`);
      const { errors = [] } = await ready.json();
      expect(errors.map(({ check }) => check)).toEqual(names);
      expect(ready.status).toBe(names.length > 0 ? 503 : 200);
      const live = await fetch(`http://${address}/health/live`);
      expect(await live.json()).toMatchObject({ status: 'ok' });
    }
  });
}

async function expectAllStored(written) {
  const stored = new Map();
  for (let page = 1; page;) {
    const { data } = await organiser.GET('/events', { params: { query: { page, limit: 100 } } });
    for (const event of data.result) stored.set(event.id, event);
    page = data.meta.nextPage;
  }
  expect(written.map(({ id }) => stored.get(id))).toEqual(written);
}

async function expectToHear(stream, wanted) {
  let change;
  do change = await stream.next();
  while (change && (change.type !== wanted.type || change.eventId !== wanted.eventId));
  expect(change).toEqual(wanted);
}

async function follow(client) {
  const stream = await followChanges(client);
  onTestFinished(stream.close);
  return stream;
}

/** Waits until a request to one replica uses up one of the other's allowance too. */
function expectSharedCount() {
  return eventually(async () => {
    const remaining = [];
    for (const replica of [...cluster.replicas, ...cluster.replicas]) {
      const { response } = await direct(replica).GET('/accounts/me');
      remaining.push(Number(response.headers.get('x-ratelimit-remaining') ?? NaN));
    }
    expect(remaining.map((left) => remaining[0] - left)).toEqual([0, 1, 2, 3]);
  });
}

it('fails no request during a rolling restart of both replicas', async () => {
  const before = replicaPids();
  const load = steadyLoad(organiser);
  await load.progress();
  await cluster.restartReplicas();
  await load.progress();
  await load.stop();

  expect(load.failures).toEqual([]);
  expect(new Set([...before, ...replicaPids()]).size).toBe(4);
  expect(lines.filter((line) => line.includes('| ended with'))).toEqual([
    'replica-1 | ended with exit code 0',
    'replica-2 | ended with exit code 0',
  ]);
  await expectAllStored(load.written);
});

it('has every acknowledged write after kill -9 of a replica', async () => {
  const load = steadyLoad(organiser);
  await load.progress();
  await cluster.replicas[0].daemon.stop('SIGKILL');
  await load.progress(1);
  await load.stop();

  await expectAllStored(load.written);
  // Only what the replica had in hand can fail.
  expect(load.failures.length).toBeLessThanOrEqual(load.clients);
});

it('passes a change made on one replica to a stream on the other, and through nginx', async () => {
  const load = steadyLoad(organiser);
  const [one, two] = cluster.replicas.map(direct);
  for (const [writer, reader] of [
    [one, two],
    [two, one],
    [one, organiser],
  ]) {
    const stream = await follow(reader);
    const { id } = await createEvent(writer);
    await expectToHear(stream, { type: 'event.created', eventId: id });
  }
  await load.stop();
  expect(load.failures).toEqual([]);
});

it('serves on without Redis, says that it is not ready, and counts again once Redis is back', async () => {
  const pids = replicaPids();
  const load = steadyLoad(organiser);
  await load.progress();
  await cluster.redis.stop();
  await expectFailingChecks(['redis']);
  await load.progress();
  await cluster.redis.start();
  await expectFailingChecks([]);
  await load.progress();
  await load.stop();

  expect(load.failures).toEqual([]);
  await expectSharedCount();
  expect(replicaPids()).toEqual(pids);
});

it('does not wait for good on a Redis that hangs', async () => {
  process.kill(cluster.redis.pid, 'SIGSTOP');
  try {
    expect(await outcomeOf(organiser.GET('/accounts/me'))).toBe('200');
    await expectFailingChecks(['redis']);
  } finally {
    process.kill(cluster.redis.pid, 'SIGCONT');
  }
  await expectSharedCount();
});

it('starts a replica while Redis is down, and counts there once Redis is back', async () => {
  const { daemon } = cluster.replicas[0];
  await Promise.all([cluster.redis.stop(), daemon.stop()]);
  await daemon.start();
  expect(await outcomeOf(direct(cluster.replicas[0]).GET('/accounts/me'))).toBe('200');
  await cluster.redis.start();
  await expectSharedCount();
});

it.each([
  ['stops', 'SIGINT'],
  ['crashes', 'SIGQUIT'],
])(
  'answers 503 when PostgreSQL %s, says that it is not ready, and recovers with its streams',
  async (_, signal) => {
    const pids = replicaPids();
    const [one, two] = cluster.replicas.map(direct);
    const stream = await follow(two);
    const load = steadyLoad(organiser);
    await load.progress();
    await cluster.postgres.stop(signal);
    await expectFailingChecks(['database']);
    expect(await outcomeOf(organiser.GET('/events'))).toBe('503 DATABASE_ERROR');
    await cluster.postgres.start();
    await expectFailingChecks([]);
    await load.progress();
    await load.stop();

    expect(load.failures.filter((failure) => failure !== '503 DATABASE_ERROR')).toEqual([]);
    await expectAllStored(load.written);
    await expectToHear(stream, { type: 'sync' });
    const { id } = await createEvent(one);
    await expectToHear(stream, { type: 'event.created', eventId: id });
    expect(replicaPids()).toEqual(pids);
  },
);

it('counts requests by operation, on a port that nginx does not lead to', async () => {
  const [replica] = cluster.replicas;
  await direct(replica).GET('/events');
  await fetch(`http://${replica.address}/events/nope`);
  const count = (labels) => `http_request_duration_seconds_count{${labels}}`;
  await eventually(async () => {
    const text = await (await fetch(replica.metricsUrl)).text();
    expect(text).toContain(count('operation="getEvents",status="200"'));
    expect(text).toContain(count('operation="getEventsByEventId",status="400"'));
  });
  expect((await fetch(`${cluster.url}/metrics`)).status).toBe(404);
});

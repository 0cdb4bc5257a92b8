import { mkdtempSync, chmodSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { clientFor, followChanges, outcomeOf } from '../../examples/events/client.js';
import { eventually, exampleProgram, printedPassword } from './servers.js';
import { replicaOf } from './steady-load.js';

const LIMIT = 20;

function printedPids(lines) {
  const line = lines.findLast((line) => line.includes('Processes: '));
  return Object.fromEntries(
    [...line.matchAll(/([\w-]+) (\d+)/g)].map(([, name, pid]) => [name, Number(pid)]),
  );
}

it('starts with one command, shares the rate limit, restarts on a signal, and leaves nothing behind', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'cluster-command-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // Under root the servers run as another user, who must be able to pass through.
  chmodSync(folder, 0o711);
  const workspaces = () => readdirSync(folder).filter((name) => name.startsWith('events-cluster-'));
  const settings = { RATE_LIMIT: `${LIMIT}`, TMPDIR: folder };
  const { daemon, lines, url } = await exampleProgram('cluster', /To stop: /, settings);
  await daemon.start();
  const first = printedPids(lines);
  expect(Object.keys(first)).toEqual(['postgres', 'redis', 'replica-1', 'replica-2', 'nginx']);
  expect(workspaces()).toHaveLength(1);

  const client = clientFor(url);
  const stream = await followChanges(client);
  const body = { email: 'organiser@example.com', password: printedPassword(lines) };
  expect(await outcomeOf(client.POST('/sessions', { body }))).toBe('201');

  // Each claims another address, which must not earn it an allowance of its own.
  const answers = await Promise.all(
    Array.from({ length: 2 * LIMIT }, (_, at) =>
      client.GET('/events', { headers: { 'x-forwarded-for': `192.0.2.${at}` } }),
    ),
  );
  const served = answers.filter(({ data }) => data);
  const refused = answers.filter(({ error }) => error?.errorCode === 'TOO_MANY_REQUESTS');
  expect([served.length, refused.length]).toEqual([LIMIT - 2, LIMIT + 2]);
  expect(new Set(answers.map(({ response }) => replicaOf(response))).size).toBe(2);

  process.kill(daemon.pid, 'SIGUSR2');
  await eventually(() => expect(printedPids(lines)['replica-2']).not.toBe(first['replica-2']));
  const second = printedPids(lines);
  expect(second['replica-1']).not.toBe(first['replica-1']);
  while (await stream.next());

  expect(await daemon.stop('SIGINT')).toBe(0);
  const endings = lines.filter((line) => line.includes('| ended with'));
  expect(endings.filter((line) => !line.endsWith('exit code 0'))).toEqual([]);
  for (const pid of Object.values(second)) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  expect(workspaces()).toEqual([]);
});

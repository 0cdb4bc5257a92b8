import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createApp } from '../../../examples/events/app.js';
import { openPostgres } from '../../../examples/events/store/postgres.js';
import { useBrowser } from '../../support/browser.js';
import { compile } from '../../support/compile.js';
import { clientSource, STRICTEST } from '../../support/generated-client.js';
import { recordingLogger } from '../../support/kit.js';
import { documentOf } from '../../support/openapi.js';
import { eventually, exampleProgram, startPostgres } from './servers.js';

const organiser = { email: 'organiser@example.com', password: 'a long enough password' };
const folder = mkdtempSync(join(tmpdir(), 'events-client-'));
const openPage = useBrowser();
/** `replica` is a second app on the same database, which writes while the server is down. */
let postgres, database, replica, document, script;

beforeAll(async () => {
  const { logger } = recordingLogger();
  postgres = await startPostgres();
  database = openPostgres(postgres.url, logger);
  replica = await createApp({ database, logger });
  await replica.services.accounts.addOrganiser(organiser.email, organiser.password);

  document = await documentOf(replica.app);
  writeFileSync(join(folder, 'events-api.ts'), await clientSource(document));
  cpSync('test/client/programs/events-tour.ts', join(folder, 'tour.ts'));
  const entryPoints = [join(folder, 'tour.ts')];
  const built = buildSync({ entryPoints, bundle: true, globalName: 'made', write: false });
  script = `(() => { ${built.outputFiles[0].text}; return made.tour; })()`;
});

afterAll(async () => {
  await database?.close();
  await postgres?.remove();
  rmSync(folder, { recursive: true });
});

/** The example in a process of its own, which remembers nothing over a restart. */
async function startServer() {
  const settings = { DATABASE_URL: postgres.url };
  const { daemon, url } = await exampleProgram('events', /Try the API at/, settings);
  await daemon.start();
  async function restart(signal, eventId) {
    await daemon.stop(signal);
    await replica.services.transaction(({ events }) => events.update(eventId, {}));
    await daemon.start();
  }
  return { baseUrl: url, restart };
}

function expectWholeTour({ seen, requests }) {
  expect(seen).toEqual({
    heard: ['sync', 'event.created', 'event.updated', 'event.updated', 'shift.created'],
    expires: true,
    me: 'volunteer',
    description: 'Ünï',
    page: [1, 1, null],
    found: 1,
    poster: ['image/png', true],
    shifts: ['Bar'],
    taken: 1,
    signUps: 1,
    invalid: 'places',
    forbidden: 'FORBIDDEN',
    full: 'The shift is full',
    twice: 409,
  });
  const operations = Object.entries<object>(document.paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method.toUpperCase()} ${path.replace(/{\w+}/g, '#')}`),
  );
  const called = new Set(requests.map((request) => request.replace(/\d+/g, '#')));
  expect(called).toEqual(new Set(operations));
}

it('calls every operation with no cast', async () => {
  expect(await compile([...STRICTEST, join(folder, 'tour.ts')])).toEqual({ code: 0, output: '' });
});

it('does so from Node', async () => {
  const tour = new Function(`return ${script}`)();
  expectWholeTour(await tour({ ...(await startServer()), organiser, name: 'node' }));
});

it('does so from a page in Chromium', async () => {
  const { baseUrl, restart } = await startServer();
  const { page } = await openPage();
  await page.exposeFunction('restart', restart);
  await page.goto(`${baseUrl}/events`);
  const stage = JSON.stringify({ baseUrl, organiser, name: 'chromium' });
  expectWholeTour(await page.evaluate(`${script}({ ...${stage}, restart })`));
});

it('leaves a page that follows the feed with `onmessage` working, and it resumes too', async () => {
  const { baseUrl, restart } = await startServer();
  const { page } = await openPage();
  await page.goto(`${baseUrl}/events`);
  await page.evaluate(`window.heard = [];
    void (new EventSource('/changes').onmessage = ({ data }) => heard.push(JSON.parse(data)))`);
  const expectHeard = (changes) =>
    eventually(async () => expect(await page.evaluate('heard')).toEqual(changes));
  await expectHeard([{ type: 'sync' }]);

  let eventId;
  await replica.services.transaction(async ({ events }) => {
    const fields = { title: 'Fair', description: '', venue: 'Park', isOpen: true };
    eventId = (await events.create({ ...fields, date: '2900-01-01' })).id;
  });
  await restart('SIGTERM', eventId);
  await expectHeard([
    { type: 'sync' },
    { type: 'event.created', eventId },
    { type: 'event.updated', eventId },
  ]);
});

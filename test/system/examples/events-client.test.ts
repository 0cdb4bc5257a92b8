import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createApp } from '../../../examples/events/app.js';
import { openPglite } from '../../../examples/events/store/pglite.js';
import { useBrowser } from '../../support/browser.js';
import { compile } from '../../support/compile.js';
import { clientSource, STRICTEST } from '../../support/generated-client.js';
import { recordingLogger } from '../../support/kit.js';
import { documentOf } from '../../support/openapi.js';

const organiser = { email: 'organiser@example.com', password: 'a long enough password' };
const folder = mkdtempSync(join(tmpdir(), 'events-client-'));
const openPage = useBrowser();
let database, server, document, restart, script;

beforeAll(async () => {
  database = await openPglite();
  const { app, services, serve } = await createApp({ database, logger: recordingLogger().logger });
  await services.accounts.addOrganiser(organiser.email, organiser.password);
  const start = async (port) => void (server = await serve(app, { port, hostname: '127.0.0.1' }));
  await start(0);
  restart = () => server.close().then(() => start(Number(new URL(server.url).port)));

  document = await documentOf(app);
  writeFileSync(join(folder, 'events-api.ts'), await clientSource(document));
  cpSync('test/client/programs/events-tour.ts', join(folder, 'tour.ts'));
  const entryPoints = [join(folder, 'tour.ts')];
  const built = buildSync({ entryPoints, bundle: true, globalName: 'made', write: false });
  script = `(() => { ${built.outputFiles[0].text}; return made.tour; })()`;
});

afterAll(async () => {
  await server?.close();
  await database?.close();
  rmSync(folder, { recursive: true });
});

function expectWholeTour({ seen, requests }) {
  expect(seen).toEqual({
    heard: ['sync', 'event.created', 'sync', 'event.updated'],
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
  expectWholeTour(await tour({ baseUrl: server.url, organiser, name: 'node', restart }));
});

it('does so from a page in Chromium', async () => {
  const { page } = await openPage();
  await page.exposeFunction('restart', restart);
  await page.goto(`${server.url}/events`);
  const stage = JSON.stringify({ baseUrl: server.url, organiser, name: 'chromium' });
  expectWholeTour(await page.evaluate(`${script}({ ...${stage}, restart })`));
});

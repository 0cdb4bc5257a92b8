import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { serveStatic } from 'expressive-kit/plain';
import request from 'supertest';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { listen } from '../support/kit.js';
import { APPS } from './apps.js';

// The folder's own path holds a dot name, which must not hide what is in it.
const home = mkdtempSync(join(tmpdir(), '.static-'));
const folder = join(home, 'public');
for (const [name, content] of Object.entries({
  'public/index.html': 'INDEX',
  'public/assets/app.js': 'SCRIPT',
  'public/assets/résumé 1.txt': 'TEXT',
  'public/help/index.html': 'HELP',
  'public/.well-known/security.txt': 'CONTACT',
  'public/.well-known/.key': 'SECRET',
  'public/.env': 'SECRET',
  'public/.git/config': 'SECRET',
  'public-old/secret.txt': 'SECRET',
  'secret.txt': 'SECRET',
})) {
  mkdirSync(dirname(join(home, name)), { recursive: true });
  writeFileSync(join(home, name), content);
}
mkdirSync(join(folder, 'linked'));
symlinkSync(join(home, 'secret.txt'), join(folder, 'link.txt'));
symlinkSync(join(home, 'secret.txt'), join(folder, 'linked/index.html'));
symlinkSync(join(home, 'public-old'), join(folder, 'old'));
symlinkSync(join(folder, 'assets/app.js'), join(folder, 'latest.js'));
symlinkSync(folder, join(home, 'current'));
afterAll(() => rmSync(home, { recursive: true }));

const BROWSER = 'text/html,application/xhtml+xml,*/*;q=0.8';

/** Sends a path as it is written; most clients would resolve its dots first. */
function getVerbatim(url, path): Promise<[number, string]> {
  return new Promise((resolve, reject) => {
    get(url, { path, headers: { accept: BROWSER } }, async (response) =>
      resolve([response.statusCode, await text(response)]),
    ).on('error', reject);
  });
}

describe.each(APPS)('serveStatic on %s', (_name, create) => {
  const appOf = (options = {}, prefix = '/') =>
    create((app) => {
      app.use(prefix, serveStatic({ path: folder, ...options }));
      app.get('/api/books', (_req, res) => res.json([]));
    }).app;
  const serve = (options?, prefix?) => request(appOf(options, prefix));

  it.each([
    ['/', 'INDEX'],
    ['/assets/app.js?v=2', 'SCRIPT'],
    ['/assets/r%C3%A9sum%C3%A9%201.txt', 'TEXT'],
    ['/help/', 'HELP'],
    ['/latest.js', 'SCRIPT'],
    ['/.well-known/security.txt', 'CONTACT'],
  ])('serves the file at %s', (path, content) => serve().get(path).expect(200, content));

  it('supports conditional and range requests', async () => {
    const { headers } = await serve()
      .get('/assets/app.js')
      .expect('Content-Type', /javascript/);
    await serve().get('/assets/app.js').set('If-None-Match', headers.etag).expect(304);
    await serve().get('/assets/app.js').set('Range', 'bytes=0-1').expect(206, 'SC');
  });

  it.each(['/books/7', '/books/7/?tab=a.js', '/apiary', '/assets', '/users/jane.doe', '/v1.2/x'])(
    'gives a browser the index page for %s',
    (path) =>
      serve().get(path).set('Accept', BROWSER).expect(200, 'INDEX').expect('Vary', 'Accept'),
  );

  it('gives the index page to a client that takes anything, and to HEAD', async () => {
    await serve().get('/books/7').expect(200, 'INDEX');
    await serve().head('/books/7').expect(200).expect('Content-Type', /html/);
  });

  it.each([
    ['/assets/gone.js', '*/*'],
    ['/assets/gone.CSS', BROWSER],
    ['/gone.png', BROWSER],
    ['/model.glb', '*/*'],
    ['/books/7', 'application/json'],
    ['/.well-known/gone', BROWSER],
  ])('answers the missing %s, asked for as %s, with 404', (path, accept) =>
    serve().get(path).set('Accept', accept).expect(404),
  );

  it.each(['/api', '/api/', '/api/gone/1', '/API/gone', '/%61pi/gone', '//api/gone', '/api?x=1'])(
    'answers the API path %s with 404',
    async (path) => expect((await getVerbatim(await listen(appOf()), path))[0]).toBe(404),
  );

  it('lets later routes answer the API', () => serve().get('/api/books').expect(200, []));

  it('takes a list to exclude, each with what is under it', async () => {
    const options = { exclude: ['/graphql/', '/v:version/items'] };
    for (const path of ['/graphql', '/graphql/a', '/v2/items']) {
      await serve(options).get(path).expect(404);
    }
    await serve(options).get('/api/gone').expect(200, 'INDEX');
  });

  it('works under a prefix, where exclude may be written with it or without', async () => {
    await serve({}, '/app').get('/app').expect(301).expect('Location', '/app/');
    await serve({}, '/app').get('/app/assets/app.js').expect('SCRIPT');
    await serve({}, '/app').get('/app/books/7').expect('INDEX');
    await serve({}, '/app').get('/app/api/gone').expect(404);
    await serve({ exclude: '/app/data' }, '/app').get('/app/data/gone').expect(404);
  });

  it.each(['post', 'put', 'delete', 'options'])('passes %s on', async (method) => {
    await serve()[method]('/books/7').expect(404);
    await serve()[method]('/assets/app.js').expect(404);
  });

  it.each([
    '/../secret.txt',
    '/assets/../../secret.txt',
    '/%2e%2e/secret.txt',
    '/..%2fsecret.txt',
    '/..%5csecret.txt',
    '/%252e%252e/secret.txt',
    '/../public-old/secret.txt',
    '/.well-known/../.env',
    '/.well-known/.key',
    '/.env',
    '/%2eenv',
    '/.git/config',
    '/link.txt',
    '/old/secret.txt',
    '/index.html%00',
    '/100%',
  ])('answers %s with 404', async (path) => {
    const [status, body] = await getVerbatim(await listen(appOf()), path);
    expect(status).toBe(404);
    expect(body).not.toMatch(/SECRET|INDEX/);
  });

  it('does not serve an index page that links out of the folder', async () => {
    await serve().get('/linked/').expect(200, 'INDEX');
    await serve({ path: join(folder, 'linked') })
      .get('/page')
      .expect(404);
  });

  it('takes a relative folder, and one that is a link', async () => {
    await serve({ path: relative('.', folder) })
      .get('/page')
      .expect('INDEX');
    await serve({ path: join(home, 'current') })
      .get('/assets/app.js')
      .expect('SCRIPT');
  });

  it('serves the folder public by default', async () => {
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(home);
    const middleware = serveStatic();
    cwd.mockRestore();
    await request(create((app) => app.use(middleware)).app)
      .get('/page')
      .expect('INDEX');
  });

  it('answers 404 while there is no folder, and does not name it', async () => {
    const response = await serve({ path: join(home, 'unbuilt') })
      .get('/')
      .expect(404);
    expect(response.text).not.toContain('unbuilt');
  });
});

import { request as httpRequest } from 'node:http';
import express from 'express';
import { SWG } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { MAPPED_HOST, tryItOut, useBrowser } from '../support/browser.js';
import { documentedApp } from '../support/documented.js';
import { createKit, listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';

const open = useBrowser();

async function library(config = {}, { ui = {}, guarded = false, prefix = '/' } = {}) {
  const kit = createKit({}, { oapi: { tags: ['Books'] } });
  const oapi = {
    summary: 'List the books',
    queryParameters: [SWG.queryParam('q', { type: 'string' }, false)],
  };
  kit.addRoute({ method: 'get', path: '/books', oapi }, () => ['Emma']);
  const guards = guarded ? [kit.getBasicAuthMiddleware(btoa('ada:password'))] : [];
  const app = kit
    .expressiveServer()
    .withHelmet()
    .withQs()
    .withMorgan()
    .withRoutes(prefix, kit.router)
    .withSwagger({ config: { info: { title: 'Library' }, ...config }, ui }, ...guards)
    .build();
  await documentOf(app);
  return app;
}

/** Passes on what is under `/svc`, without that prefix and with no header that tells of it. */
function strippingProxy(target) {
  return express().use('/svc', (req, res) => {
    const { method, headers } = req;
    const forward = httpRequest(target + req.url, { method, headers }, (answer) =>
      answer.pipe(res.writeHead(answer.statusCode, answer.headers)),
    );
    req.pipe(forward.on('error', () => res.destroy()));
  });
}

async function expectWorkingPage(address, called, contextOptions = {}) {
  const { page, problems, requests } = await open(contextOptions);
  await page.goto(address);
  expect(await page.locator('.info .title').innerText()).toContain('Library');
  const answer = await tryItOut(page, '/books');
  expect(answer).toEqual({ status: 200, text: expect.stringContaining('Emma'), url: called });
  expect(problems).toEqual([]);
  const hosts = new Set(requests.map((url) => new URL(url).host));
  expect(hosts).toEqual(new Set([address, called].map((url) => new URL(url).host)));
}

describe('the docs page with Helmet renders, and "Try it out" gets a 200', () => {
  it.each(['/api-docs', '/api-docs/'])('at %s', async (path) => {
    const url = await listen(await library());
    await expectWorkingPage(url + path, `${url}/books`);
  });

  it('behind Basic auth', async () => {
    const url = await listen(await library({}, { guarded: true }));
    expect((await fetch(`${url}/api-docs`)).status).toBe(401);
    const httpCredentials = { username: 'ada', password: 'password' };
    await expectWorkingPage(`${url}/api-docs`, `${url}/books`, { httpCredentials });
  });

  it('on plain HTTP, under a name other than localhost', async () => {
    const url = (await listen(await library())).replace('127.0.0.1', MAPPED_HOST);
    await expectWorkingPage(`${url}/api-docs`, `${url}/books`);
  });

  it.each(['/svc/api-docs', '/svc/api-docs/'])(
    'at %s behind a proxy that strips /svc',
    async (path) => {
      const url = await listen(strippingProxy(await listen(await library())));
      await expectWorkingPage(url + path, `${url}/svc/books`);
    },
  );

  it('behind that proxy, with a server that is only a path', async () => {
    const app = await library({ servers: [{ url: '/api' }] }, { prefix: '/api' });
    const url = await listen(strippingProxy(await listen(app)));
    await expectWorkingPage(`${url}/svc/api-docs`, `${url}/svc/api/books`);
  });

  it('mounted inside another app', async () => {
    const url = await listen(express().use('/v2', await library()));
    await expectWorkingPage(`${url}/v2/api-docs`, `${url}/v2/books`);
  });

  it('from a listed server on another origin', async () => {
    const other = express().get('/v1/books', (_req, res) =>
      res.set('Access-Control-Allow-Origin', '*').json(['Emma']),
    );
    const listed = (await listen(other)).replace('127.0.0.1', MAPPED_HOST);
    const url = await listen(await library({ servers: [{ url: `${listed}/v1` }] }));
    await expectWorkingPage(`${url}/api-docs`, `${listed}/v1/books`);
  });
});

describe('the docs page', () => {
  it('keeps markup in a title or description as text', async () => {
    const text = "</title></script><script>window.ran = 1</script> $& $' $`";
    const info = { title: text, description: 'Costs $& and `</script>`' };
    const { page, problems } = await open();
    await page.goto(`${await listen(await library({ info }))}/api-docs`);
    expect(await page.locator('.info .title').innerText()).toContain(text);
    expect(await page.locator('.info .description').innerText()).toBe('Costs $& and </script>');
    expect([await page.title(), await page.evaluate('window.ran'), problems]).toEqual([
      text,
      undefined,
      [],
    ]);
  });

  it("takes a title, CSS and Swagger UI's options", async () => {
    const ui = {
      title: 'Reference',
      css: '.swagger-ui .info > * .title { color: rgb(1, 2, 3) !important }',
      requestInterceptor: (sent) => ({ ...sent, url: `${sent.url}?q=intercepted` }),
    };
    const { page, requests } = await open();
    await page.goto(`${await listen(await library({}, { ui }))}/api-docs`);
    const colour = await page
      .locator('.info .title')
      .evaluate((title) => getComputedStyle(title).color);
    expect([await page.title(), colour]).toEqual(['Reference', 'rgb(1, 2, 3)']);
    await tryItOut(page, '/books');
    expect(requests.at(-1)).toMatch(/\/books\?q=intercepted$/);
  });

  it.each(['swagger-ui', 'scalar'])(
    'loads behind a gateway that drops the last slash: %s',
    async (provider) => {
      const dropSlash = (req, _res, next) => {
        req.originalUrl = req.url = req.url.replace(/\/$/, '');
        next();
      };
      const url = await listen(express().use(dropSlash, await library({}, { ui: { provider } })));
      const { page, requests } = await open();
      await page.goto(`${url}/api-docs/`);
      await page.getByText('List the books').first().waitFor({ state: 'attached' });
      expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
    },
  );

  it('signs in with OpenID, where the token endpoint is on another origin', async () => {
    const anyOrigin = (_req, res, next) => {
      res.set({
        'Access-Control-Allow-Origin': '*',
        'Access-Control-Allow-Headers': '*, authorization',
      });
      next();
    };
    const tokens = await listen(
      express().use(anyOrigin, (_req, res) =>
        res.json({ access_token: 'granted', token_type: 'Bearer' }),
      ),
    );
    const discovery = {
      token_endpoint: `${tokens}/token`,
      grant_types_supported: ['client_credentials'],
    };
    const issuer = await listen(express().use(anyOrigin, (_req, res) => res.json(discovery)));
    const securitySchemes = { sso: SWG.securitySchemes.OpenID(issuer) };
    const url = await listen(
      await library({ components: { securitySchemes }, security: [{ sso: [] }] }),
    );
    const { page, problems } = await open();
    await page.goto(`${url}/api-docs`);
    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    await page.locator('.modal-ux button.authorize').click();
    await page.locator('.modal-ux').getByText('Logout').waitFor();
    await page.locator('.modal-ux button.btn-done').click();
    const sent = page.waitForRequest(`${url}/books`);
    await tryItOut(page, '/books');
    expect([(await sent).headers().authorization, problems]).toEqual(['Bearer granted', []]);
  });

  it('sends a form as it stands, with an optional list of files', async () => {
    const body = z.object({
      link: z.url(),
      note: z.string().min(12),
      files: z.array(z.file()).optional(),
    });
    const { app } = documentedApp([{ method: 'post', body }]);
    const { page } = await open();
    await page.goto(`${await listen(app)}/api-docs`);
    expect((await tryItOut(page, '/it')).status).toBe(200);
  });
});

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import axios from 'axios';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { tryItOut, useBrowser } from '../support/browser.js';
import { FORM, MULTIPART } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';

const openPage = useBrowser();
const TEXTS = z.array(z.string());
const MODIFIED = new Date('2024-03-05T10:00:00Z');

const SignUp = z.object({
  name: z.string().min(1),
  terms: z.literal(true),
  news: z.boolean().default(false),
  email: z.email().optional(),
  site: z.url().optional(),
  age: z.int().optional(),
  born: z.date().optional(),
  plan: z.enum(['free', 'paid']).default('free'),
  topics: TEXTS.default([]),
});

const FIELDS = `
  <input name="name" value="Zoë & Co"> <input type="checkbox" name="terms" checked>
  <input type="checkbox" name="news"> <input type="email" name="email"> <input type="url" name="site">
  <input type="number" name="age"> <input type="date" name="born" value="1990-02-28">
  <select name="plan"><option value="">Choose</option><option>paid</option></select>
  <select name="topics" multiple><option selected>a,b</option><option selected>c</option></select>`;

/** Serves routes whose handlers note their input. `last` is that of the latest request. */
async function serve(...routes) {
  const kit = createKit();
  const served = { url: '', last: undefined as any };
  for (const route of routes) {
    kit.addRoute({ method: 'get', ...route }, (req, res) => {
      served.last = req.valid('all');
      res.set({ 'Last-Modified': MODIFIED.toUTCString(), 'Cache-Control': 'no-cache' });
      return 'done';
    });
  }
  served.url = await listen(kit.expressiveServer().withRoutes(kit.router).withSwagger().build());
  return served;
}

describe('a browser', () => {
  const SENT = {
    name: 'Zoë & Co',
    terms: true,
    news: false,
    born: new Date('1990-02-28'),
    plan: 'free',
    topics: ['a,b', 'c'],
  };

  it.each([
    ['get', FORM, 'query'],
    ['post', FORM, 'body'],
    ['post', MULTIPART, 'body'],
  ])('submits a half-filled form by %s as %s', async (method, type, part) => {
    const isUpload = type === MULTIPART;
    const body = isUpload ? SignUp.extend({ photos: z.array(z.file()).optional() }) : SignUp;
    const served = await serve(
      { path: '/bücher', query: SignUp },
      { path: '/bücher', method: 'post', body, bodyTypes: [type] },
    );
    const { page } = await openPage();
    const file = isUpload ? '<input type="file" name="photos" multiple>' : '';
    await page.setContent(
      `<form action="${served.url}/bücher" method="${method}" enctype="${type}" accept-charset="utf-8">${FIELDS}${file}<button>Go</button></form>`,
    );
    const [reply] = await Promise.all([page.waitForResponse(/cher/), page.click('button')]);
    expect([reply.status(), served.last?.[part]]).toEqual([200, SENT]);
  });

  it('revalidates with If-Modified-Since', async () => {
    const headers = z.object({ 'If-Modified-Since': z.date().optional() });
    const served = await serve({ path: '/news', headers });
    const { page } = await openPage();
    await page.goto(`${served.url}/news`);
    await page.reload();
    expect(served.last.headers).toEqual({ 'If-Modified-Since': MODIFIED });
  });
});

describe('"Try it out"', () => {
  async function send(route, path, values = {}) {
    const served = await serve(route);
    const { page } = await openPage();
    await page.goto(`${served.url}/api-docs/`);
    const reply = await tryItOut(page, path, async (operation) => {
      for (const [name, value] of Object.entries(values)) {
        const row = operation.locator(`tr[data-param-name="${name}"]`);
        for (const [at, text] of (Array.isArray(value)
          ? value
          : [JSON.stringify(value)]
        ).entries()) {
          const field = row.locator('input, textarea').nth(at);
          if ((await field.count()) === 0) await row.getByRole('button', { name: /^Add/ }).click();
          await field.fill(text);
          await field.blur();
        }
      }
    });
    expect(reply.status, `${reply.url}\n${reply.text}`).toBe(200);
    return served.last;
  }

  it('sends lists and objects inside a query object', async () => {
    const range = z.object({ from: z.date(), names: TEXTS });
    const query = z.object({ f: z.object({ tags: TEXTS, ids: z.array(z.int()), range }) });
    const f = { tags: ['a', 'b,c'], ids: [1, 2], range: { from: MODIFIED, names: ['d'] } };
    expect((await send({ path: '/find', query }, '/find', { f })).query).toEqual({ f });
  });

  it('sends lists in a query of any names', async () => {
    const query = { tags: ['a', 'b'] };
    const route = { path: '/find', query: z.record(z.string(), TEXTS) };
    expect((await send(route, '/find', { query })).query).toEqual(query);
  });

  it('sends a list in each style', async () => {
    const list = ['a,b', 'c'];
    const queryParameters = [
      { name: 'form', explode: false },
      { name: 'pipes', style: 'pipeDelimited' },
      { name: 'spaces', style: 'spaceDelimited' },
    ];
    const query = { form: list, pipes: list, spaces: list };
    const params = { simple: list, matrix: list };
    const lists = (names) => z.object(Object.fromEntries(names.map((name) => [name, TEXTS])));
    const route = {
      path: '/find/:simple/:matrix',
      params: lists(Object.keys(params)),
      query: lists(Object.keys(query)),
      oapi: {
        queryParameters,
        pathParameters: [{ name: 'matrix', style: 'matrix', explode: true }],
      },
    };
    const seen = await send(route, '/find/{simple}/{matrix}', { ...params, ...query });
    expect(seen).toMatchObject({ params, query });
  });

  it('sends no file for an optional list of files that is left untouched', async () => {
    const image = z.file().mime('image/png');
    const lists = { any: z.array(z.file()), images: z.array(image), some: z.array(image).min(1) };
    const body = z.object({ ...lists, cover: z.file(), icon: image }).partial();
    expect((await send({ method: 'post', path: '/photos', body }, '/photos')).body).toEqual({});
  });
});

describe('other clients', () => {
  const Order = z.object({ id: z.int64(), gift: z.boolean(), note: z.string().min(1).optional() });
  const route = {
    method: 'post',
    path: '/bücher/:title',
    params: z.object({ title: z.string() }),
    query: z
      .object({ ids: z.array(z.int()), f: z.object({ tags: TEXTS, since: z.date() }) })
      .partial(),
    headers: z.object({ 'if-modified-since': z.date().optional() }),
    body: Order,
    bodyTypes: ['application/json', FORM, MULTIPART],
    oapi: { queryParameters: [{ name: 'ids', explode: false }] },
  };
  const body = { id: 9007199254740993n, gift: true };

  it.each([
    [['-d', 'id=9007199254740993', '-d', 'gift=True', '-d', 'note=']],
    [['-F', 'id=9007199254740993', '-F', 'gift=on', '-F', 'note=']],
    [['--json', '{"id":9007199254740993,"gift":true}']],
  ])('curl %j', async (options) => {
    const served = await serve(route);
    const common = ['-sS', '--noproxy', '*', '-z', MODIFIED.toUTCString()];
    await promisify(execFile)('curl', [...common, ...options, `${served.url}/bücher/Öl?ids=1,2`]);
    const headers = { 'if-modified-since': MODIFIED };
    expect(served.last).toMatchObject({ params: { title: 'Öl' }, query: { ids: [1, 2] }, headers });
    expect(served.last.body).toEqual(body);
  });

  it.each([FORM, MULTIPART])('axios, with its own query and a body as %s', async (type) => {
    const served = await serve(route);
    const params = { ids: [1, 2], f: { tags: ['a,b', 'c'], since: MODIFIED } };
    const data = { id: `${body.id}`, gift: 1, note: '' };
    const headers = { 'content-type': type };
    await axios.post(`${served.url}/bücher/Öl`, data, { params, headers, proxy: false });
    expect([served.last.query, served.last.body]).toEqual([params, body]);
  });
});

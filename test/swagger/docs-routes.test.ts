import { ForbiddenError, SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createKit } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';

const FILES = [
  '',
  '/',
  '/index.html',
  '/openapi.json',
  '/openapi.yaml',
  '/swagger-ui-init.js',
  '/swagger-ui.css',
];

function serving(options = {}, ...guards) {
  const kit = createKit();
  kit.addRoute(
    { method: 'get', path: '/books', oapi: { summary: 'no', description: '2024-01-01' } },
    () => [],
  );
  const app = kit
    .expressiveServer()
    .withHelmet()
    .withSwagger(options, ...guards)
    .withRoutes(kit.router)
    .build();
  return { ...kit, app, get: (path) => request(app).get(path).buffer() };
}

describe('withSwagger', () => {
  it('serves one document as JSON and as YAML, which old readers take alike', async () => {
    const { app, get } = serving({ path: '/docs/v1/' });
    const document = await documentOf(app);
    await get('/docs/v1/openapi.json').expect(200, document);
    const { text } = await get('/docs/v1/openapi.yaml').expect('Content-Type', /yaml/);
    expect([parse(text), parse(text, { version: '1.1' })]).toEqual([document, document]);
    await get('/api-docs').expect(404);
  });

  it('shows routes that were added after build()', async () => {
    const { addRoute, app, get } = serving();
    await get('/api-docs/openapi.yaml');
    addRoute({ method: 'get', path: '/late' }, () => 1);
    expect((await get('/api-docs/openapi.yaml')).text).toContain('/late');
    await get('/api-docs/openapi.json').expect(await documentOf(app));
  });

  it.each(['/api-docs', '/api-docs/', '/api-docs/index.html', '/API-DOCS?a=/b'])(
    'serves the page at %s, and all that it links to',
    async (path) => {
      const { get } = serving();
      const { text } = await get(path).expect(200).expect('Content-Type', /html/);
      const links = Array.from(text.matchAll(/(?:src|href)="(\.[^"]*)"/g), ([, link]) => link);
      expect(links).toHaveLength(4);
      for (const link of links)
        await get(new URL(link, `http://shop.test${path}`).pathname).expect(200);
    },
  );

  it.each(['package.json', 'swagger-initializer.js', '..%2fpackage.json'])(
    'does not serve %s',
    async (file) => {
      await serving().get(`/api-docs/${file}`).expect(404);
    },
  );

  it.each([
    ['next(error)', (_req, _res, next) => next(new ForbiddenError()), 403],
    ['a rejection with nothing', () => Promise.reject(), 500],
    ['its own answer', (_req, res) => res.sendStatus(418), 418],
  ])('lets a guard refuse every file with %s', async (_, guard, status) => {
    const { get } = serving({}, (_req, _res, next) => next(), guard);
    for (const file of FILES) await get(`/api-docs${file}`).expect(status);
  });

  it('keeps its guards off the API when it is mounted at the root', async () => {
    const { get } = serving({ path: '/' }, (_req, res) => res.sendStatus(401));
    await get('/').expect(401);
    await get('/books').expect(200);
  });

  it('keeps a title and CSS from ending their elements', async () => {
    const ui = { customSiteTitle: '</title><b>$&"', customCss: 'a { content: "</style>" }' };
    const { text } = await serving({ ui }).get('/api-docs');
    expect(text).toContain('<title>&lt;/title&gt;&lt;b&gt;$&amp;&quot;</title>');
    expect(text.match(/<\/style>/g)).toHaveLength(1);
  });

  it("hands Swagger UI its options, functions included, and the proxy's prefix", async () => {
    const ui = {
      title: 'Not an option',
      filter: '</script>',
      plugins: [null, undefined, { tag: (name) => `${name}!` }],
      swaggerOptions: {
        requestInterceptor(sent) {
          return sent + 1;
        },
      },
    };
    const { get } = serving({ ui, config: { servers: [{ url: '/v1' }, { url: '/svc/v2' }] } });
    const { text } = await get('/api-docs/swagger-ui-init.js');
    const page = { currentScript: { src: 'http://shop.test/svc/api-docs/swagger-ui-init.js' } };
    const load = async (url) => new Response((await get(url.pathname.slice('/svc'.length))).text);
    const window: any = {};
    await new Function('window', 'document', 'fetch', 'SwaggerUIBundle', `return ${text}`)(
      window,
      page,
      load,
      Object,
    );
    expect(window.ui).toMatchObject({
      filter: '</script>',
      spec: { servers: [{ url: '/svc/v1' }, { url: '/svc/v2' }] },
    });
    expect([
      window.ui.title,
      window.ui.requestInterceptor(1),
      window.ui.plugins[2].tag('a'),
    ]).toEqual([undefined, 2, 'a!']);
  });
});

describe("the page's Content-Security-Policy", () => {
  const policyOf = async (path, config = {}) =>
    (await serving({ config }).get(path)).headers['content-security-policy'];

  it("does not upgrade requests, and leaves the API's own as Helmet makes it", async () => {
    expect(await policyOf('/api-docs')).not.toContain('upgrade-insecure-requests');
    expect(await policyOf('/api-docs/oauth2-redirect.html')).not.toContain(
      'upgrade-insecure-requests',
    );
    const helmet = await request(createKit().expressiveServer().withHelmet().build()).get('/');
    expect(await policyOf('/books')).toBe(helmet.headers['content-security-policy']);
  });

  const server = (url, variables?) => ({ servers: [{ url, variables }] });
  const { OAuth2, OpenID } = SWG.securitySchemes;
  it.each([
    [server('/v1'), ''],
    [server('https://ada@Shop.test:8443/v1?a'), ' https://shop.test:8443'],
    [server('//shop.test'), ' shop.test'],
    [{ components: { securitySchemes: { a: OpenID('/sso') } } }, ' *'],
    [server('https://bücher.test'), ' https://xn--bcher-kva.test'],
    [server('http://[::1]:3000'), ' http://*:3000'],
    [server("https://a.test;script-src'self'"), ''],
    [
      server('https://{a}.test:{b}', {
        a: { default: 'eu', enum: ['eu', 'us'] },
        b: { default: '81' },
      }),
      ' https://eu.test:81 https://us.test:81',
    ],
    [
      { paths: { '/a': { ...server('https://a.test'), get: server('https://b.test') }, 'x-a': 1 } },
      ' https://a.test https://b.test',
    ],
    [
      {
        components: {
          securitySchemes: {
            a: OAuth2('https://a.test', 'https://b.test'),
            b: OpenID('https://c.test'),
          },
        },
      },
      ' https://b.test https://c.test https:',
    ],
  ])('lets the page call what %j lists', async (config, sources) => {
    expect((await policyOf('/api-docs', config)).split('; ').at(-1)).toBe(
      `connect-src 'self'${sources}`,
    );
  });
});

describe('the docs page behind a gateway that drops or adds the last slash', () => {
  it.each([
    ['/api-docs/', '/api-docs'],
    ['/api-docs', '/api-docs/'],
  ])('finds its files and the document from %s', async (inBrowser, atServer) => {
    const { get } = serving();
    const { text } = await get(atServer);
    const links = Array.from(text.matchAll(/(?:src|href)="([^"]*)"/g), ([, link]) => link);
    expect(links.join()).toContain('openapi.json');
    for (const link of links)
      await get(new URL(link, `http://shop.test${inBrowser}`).pathname).expect(200);
  });

  it('takes no other folder for its own, and keeps its guards', async () => {
    await serving().get('/api-docs/other/openapi.json').expect(404);
    await serving({ path: '/' }).get('/books/openapi.json').expect(404);
    const { get } = serving({}, (_req, res) => res.sendStatus(401));
    await get('/api-docs/api-docs/openapi.json').expect(401);
  });
});

describe('Scalar', () => {
  const ui = { provider: 'scalar', theme: 'moon' };

  it('is served from its package, with its options and behind the guards', async () => {
    const { get } = serving({ ui });
    expect((await get('/api-docs')).text).not.toMatch(/swagger|https?:/);
    expect((await get('/api-docs/scalar-init.js')).text).toContain('{ "theme": "moon" }');
    expect((await get('/api-docs/scalar.js')).text).toContain('createApiReference');
    await get('/api-docs/swagger-ui-bundle.js').expect(404);
    const guarded = serving({ ui }, (_req, res) => res.sendStatus(401));
    for (const file of ['', '/scalar.js', '/scalar-init.js', '/openapi.json?samples'])
      await guarded.get(`/api-docs${file}`).expect(401);
  });
});

describe('openapi.yaml', () => {
  it('spells each value so that YAML 1.1 and 1.2 read the same', async () => {
    const values = ['=', '<<', 'a\tb', 'a\u0085b', 'a\u2028b', ' a\nb', 1e-7, -1e21, 1.5e-7];
    const { text } = await serving({ config: { 'x-values': values } }).get(
      '/api-docs/openapi.yaml',
    );
    expect(text).toContain('- "="\n  - "<<"\n  - "a\\tb"\n  - "a\\u0085b"\n  - "a\\u2028b"\n');
    expect(text).toContain('- 1.0e-7\n  - -1.0e+21\n  - 1.5e-7\n');
    for (const version of ['1.1', '1.2'] as const)
      expect(parse(text, { version })['x-values']).toEqual(values);
  });
});

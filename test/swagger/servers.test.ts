import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';

/** Every URL that the document leads a client to. `mounts` has a route's path for each prefix. */
async function urlsOf(servers, mounts, oapi = {}) {
  const { expressiveServer, expressiveRouter, swaggerBuilder } = createKit();
  const server = expressiveServer();
  for (const [prefix, path] of Object.entries(mounts))
    server.withRoutes(
      prefix,
      expressiveRouter({ oapi }).addRoute({ method: 'get', path }, () => 1),
    );
  const list = servers.map((url) => (typeof url === 'string' ? { url } : url));
  const config = swaggerBuilder().withServers(list).build();
  const document = await documentOf(server.withSwagger({ config }).build());
  return Object.entries<any>(document.paths).flatMap(([path, { get }]) =>
    (get.servers ?? document.servers).map(({ url }) => `${url} ${path}`),
  );
}

describe('a mount prefix that the servers end in', () => {
  it.each([
    [['/api'], '/api', ['/api /books']],
    [['https://shop.test/api/'], '/api', ['https://shop.test/api/ /books']],
    [
      ['/gateway/api', '//shop.test/api'],
      '/api',
      ['/gateway/api /books', '//shop.test/api /books'],
    ],
    [['/api'], '/api/v1', ['/api /v1/books']],
    [['/api/v1'], '/api/v1', ['/api/v1 /books']],
    [['/myapi'], '/api', ['/myapi /api/books']],
    [['https://api'], '/api', ['https://api /api/books']],
    [['https://shop.test', '/api'], '/api', ['https://shop.test /api/books', '/ /api/books']],
  ])('appears once with the servers %j and the prefix %s', async (servers, prefix, urls) => {
    expect(await urlsOf(servers, { [prefix]: '/books' })).toEqual(urls);
  });

  it('leaves a route outside it with servers of its own', async () => {
    const urls = await urlsOf(['https://shop.test/api'], { '/api': '/', '/': '/apiary' });
    expect(urls).toEqual(['https://shop.test/api /', 'https://shop.test /apiary']);
  });

  it('moves into the paths where two would otherwise become one', async () => {
    const urls = await urlsOf(['https://shop.test/api'], { '/api': '/health', '/': '/health' });
    expect(urls).toEqual(['https://shop.test /api/health', 'https://shop.test /health']);
  });

  it("may come from a variable's default", async () => {
    const server = { url: 'https://{host}/{base}', variables: { base: { default: 'api/v1' } } };
    const urls = await urlsOf([server], { '/api/v1': '/books', '/': '/health' });
    expect(urls).toEqual(['https://{host}/{base} /books', 'https://{host} /health']);
  });

  it("is judged by a router's own servers where it has them", async () => {
    const oapi = { servers: [{ url: 'https://files.test/files' }] };
    const urls = await urlsOf(['/api'], { '/files': '/:id', '/api': '/books' }, oapi);
    expect(urls).toEqual(['https://files.test/files /{id}', 'https://files.test/files /api/books']);
  });
});

import { SWG } from 'expressive-kit';
import * as z from 'zod';
import { addRoute, Book, exactly, kit } from './setup.js';

addRoute(
  {
    method: 'post',
    path: '/books/:id',
    oapi: {
      summary: 'Replace a book',
      tags: ['Books'],
      deprecated: true,
      operationId: 'replaceBook',
      pathParameters: [SWG.pathParam('id', { type: 'integer' }, true, 'The id')],
      queryParameters: [SWG.queryParam('page', z.int(), false)],
      headerParameters: [SWG.headerParam('X-Tenant', { type: 'string', enum: ['a', 'b'] })],
      requestBody: SWG.jsonSchema({ type: 'object', required: ['id'], properties: { id: {} } }),
      responses: {
        200: { description: 'The book', ...SWG.jsonSchema(Book) },
        '404': { ...SWG.jsonSchemaRef('Problem') },
        default: { description: 'Anything else' },
      },
      security: [SWG.security('checkedByMiddleware')],
      'x-internal': true,
    },
  },
  (req, res) => {
    exactly<string>()(req.params.id);
    res.json(req.body);
  },
);

addRoute({ method: 'post', path: '/', oapi: { requestBody: SWG.singleFileSchema('a') } }, () => 1);
addRoute(
  {
    method: 'get',
    path: '/',
    oapi: {
      parameters: [{ name: 'q', in: 'query', schema: { type: 'string' } }],
      responses: { 200: { content: { 'text/csv': { schema: { type: 'string' } } } } },
    },
  },
  () => 1,
);
kit.expressiveRouter({ oapi: { tags: ['Books'], servers: [{ url: '/v1' }] }, strict: true });

// @ts-expect-error: a misspelt key
addRoute({ method: 'get', path: '/', oapi: { tags: [], sumary: 'Read' } }, () => 1);
// @ts-expect-error: tags are a list
addRoute({ method: 'get', path: '/', oapi: { tags: 'Books' } }, () => 1);
// @ts-expect-error: the toolkit has no such key outside oapi
addRoute({ method: 'get', path: '/', 'x-internal': true }, () => 1);

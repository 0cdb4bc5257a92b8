import * as z from 'zod';
import { addRoute, exactly, Id } from './setup.js';

addRoute(
  {
    method: 'post',
    path: '/books/:id',
    params: Id,
    query: z.object({ page: z.int().default(1), tags: z.array(z.string()).optional() }),
    headers: z.object({ 'x-tenant': z.string() }),
    cookies: z.object({ theme: z.enum(['dark', 'light']) }),
    body: z.object({ at: z.date(), length: z.string().transform((text) => text.length) }),
  },
  (req) => {
    exactly<number>()(req.params.id);
    exactly<number>()(req.query.page);
    exactly<string[] | undefined>()(req.query.tags);
    exactly<{ at: Date; length: number }>()(req.body);
    exactly<string>()(req.valid('headers')['x-tenant']);
    exactly<'dark' | 'light'>()(req.valid('cookies').theme);
    exactly<number>()(req.valid('all').params.id);
    exactly<AbortSignal>()(req.signal);
    exactly<string | undefined>()(req.get('accept'));
    // @ts-expect-error: no such field in the body
    void req.body.title;
    // @ts-expect-error: no such field in the query
    void req.query.pgae;
    // @ts-expect-error: no such parameter
    void req.params.isbn;
    // @ts-expect-error: no such part
    req.valid('session');
  },
);

addRoute({ method: 'get', path: '/shelves/:shelf/books{/:id}' }, (req) => {
  exactly<string>()(req.params.shelf);
  exactly<string | undefined>()(req.params.id);
  // @ts-expect-error: not in the path
  void req.params.isbn;
});

addRoute({ method: 'get', path: '/files/*path' }, (req) => exactly<string[]>()(req.params.path));
addRoute({ method: 'get', path: '/books' }, (req) => req.params.fromThePrefix);
addRoute({ method: 'post', path: '/anything' }, (req) => req.body.whatever);

addRoute({ method: 'post', path: '/covers', body: z.object({ cover: z.file() }) }, async (req) => {
  exactly<string>()(req.body.cover.name);
  exactly<ArrayBuffer>()(await req.body.cover.arrayBuffer());
});

addRoute({ method: 'post', path: '/hook', rawBody: true }, (req) => exactly<Buffer>()(req.rawBody));
addRoute({ method: 'post', path: '/stream', body: false }, (req, res) => req.pipe(res));
addRoute({ method: 'put', path: '/maybe', body: Id.optional() }, (req) => {
  exactly<{ id: number } | undefined>()(req.body);
});

// @ts-expect-error: a misspelt key
addRoute({ method: 'get', path: '/', securty: [] }, () => 1);
// @ts-expect-error: a misspelt key
addRoute({ method: 'get', path: '/', respons: Id }, (_req, res) => res.json(1));
// @ts-expect-error: methods are lower case
addRoute({ method: 'GET', path: '/' }, () => 1);
// @ts-expect-error: JSON Schema is no validator
addRoute({ method: 'get', path: '/', query: { type: 'object' } }, () => 1);
// @ts-expect-error: no such limit
addRoute({ method: 'get', path: '/', limits: { bodyBytes: 1, bodyByte: 1 } }, () => 1);
// @ts-expect-error: the handler is missing
addRoute({ method: 'get', path: '/' });

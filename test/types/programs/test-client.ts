import express from 'express';
import { bootstrap, defineError, NotFoundError, paginated } from 'expressive-kit';
import { testClient } from 'expressive-kit/testing';
import * as z from 'zod';

const { defineDependency } = bootstrap({ logger: console });
const api = testClient(express());

const Book = z.object({ id: z.int(), tags: z.array(z.string()).default([]), addedAt: z.date() });
const data = z.object({ left: z.int() });
const OutOfStock = defineError({ status: 409, code: 'OUT_OF_STOCK', message: 'Too few', data });
const Closed = defineError({ status: 403, code: 'CLOSED', message: 'Closed' });
const tenant = defineDependency(
  { headers: z.object({ 'x-tenant': z.int() }), errors: [Closed] },
  () => ({ id: 1 }),
);
const shop = defineDependency(
  { needs: { tenant }, query: z.object({ shop: z.string().optional() }) },
  () => 'shop',
);

const order = {
  method: 'post',
  path: '/books/:id/:edition',
  params: z.object({ id: z.int(), edition: z.string() }),
  query: z.object({ notify: z.boolean().default(false) }),
  body: z.object({ copies: z.int(), gifts: z.array(z.string()).default([]) }),
  needs: { shop },
  response: { 200: Book, 412: z.object({ version: z.int() }) },
  errors: [OutOfStock, NotFoundError],
} as const;

const input = {
  params: { id: 1, edition: 'a' },
  headers: { 'x-tenant': 1 },
  body: { copies: 1, gifts: ['a'] },
} as const;
{
  const { data, error } = await api.as({}).with(tenant, { id: 2 }).call(order, input);
  if (error?.code === 'OUT_OF_STOCK') error.details.left satisfies number;
  else if (error?.code === 'CLOSED') error.details satisfies null;
  else if (error?.code === 'SCHEMA_VALIDATION_ERROR')
    error.details[0]?.path satisfies string | undefined;
  else if (error?.code === 'NOT_FOUND') error.message satisfies string;
  else if (error?.status === 412 && error.code === undefined)
    error.details.version satisfies number;
  else if (!error) [data.addedAt.getTime(), data.tags.length] satisfies number[];
  // @ts-expect-error There may be no data.
  void data.id;
  // @ts-expect-error There is no such code.
  void (error?.code === 'OUT_OF_STOK');
}
await api.call(order, {
  ...input,
  query: { notify: true, shop: 'a' },
  params: { ...input.params, prefix: 1 },
});
// @ts-expect-error The input is required.
await api.call(order);
// @ts-expect-error The id is a number.
await api.call(order, { ...input, params: { id: '1', edition: 'a' } });
// @ts-expect-error The query has no such field.
await api.call(order, { ...input, query: { notfy: true } });
// @ts-expect-error A dependency's header is required.
await api.call(order, { params: input.params, body: input.body });
// @ts-expect-error A stand-in has the dependency's type.
api.with(tenant, { id: 'two' });

const remove = { method: 'delete', path: '/books/:slug', status: 204 } as const;
(await api.call(remove, { params: { slug: 'a' } })).data satisfies undefined;
// @ts-expect-error The path has a parameter.
await api.call(remove, {});

const page = await api.call({ method: 'get', path: '/books', response: paginated(Book) });
if (!page.error) [page.meta.totalPages, page.data[0]!.id] satisfies number[];
// @ts-expect-error A GET has no body.
await api.call({ method: 'get', path: '/books' }, { body: {} });

const cover = {
  method: 'put',
  path: '/',
  body: z.object({ file: z.file() }),
  response: z.file(),
} as const;
(await api.call(cover, { body: { file: new File([], 'a') } })).data satisfies Blob | undefined;

const cents = z.codec(z.string(), z.number(), { decode: Number, encode: String });
(await api.call({ method: 'get', path: '/', response: cents })).data satisfies string | undefined;

const named = await api.call({ method: 'get', path: '/', events: { added: Book, left: z.int() } });
for await (const event of named.data ?? []) {
  if (event.event === 'added') event.data.addedAt satisfies Date;
  else event.data satisfies number;
}
for await (const at of (await api.call({ method: 'get', path: '/', events: z.date() })).data ?? [])
  at satisfies Date;

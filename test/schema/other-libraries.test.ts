import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import * as z3 from 'zod/v3';
import { fileOf, serveRoute } from '../support/input-route.js';
import { described, replyWith } from './reply.js';

describe('Zod 3', () => {
  const fieldOf = async (field) =>
    (await described({ body: z3.object({ field }) })).body.properties.field;

  it('shows bigints as digit strings in unions and defaults', async () => {
    const union = z3.union([z3.literal(1n), z3.literal('all')]).describe('Which');
    expect(await fieldOf(union)).toMatchObject({
      description: 'Which',
      anyOf: [{ enum: ['1'] }, { const: 'all' }],
    });
    expect((await fieldOf(z3.bigint().array().default([1n]))).default).toEqual(['1']);
  });

  it('keeps the description of a date', async () => {
    expect(await fieldOf(z3.date().describe('When'))).toEqual({
      type: 'string',
      format: 'date-time',
      'x-native': 'date',
      description: 'When',
    });
  });

  it('writes a schema that is used twice in full both times', async () => {
    const Point = z3.object({ x: z3.number() });
    const { properties } = await fieldOf(z3.object({ from: Point, to: Point }));
    expect(properties.to).toEqual(properties.from);
    expect(properties.to.type).toBe('object');
  });

  it('converts the rest of a tuple, and a format beside a number', async () => {
    const t = z3.tuple([z3.string()]).rest(z3.number());
    const { send } = await serveRoute({
      query: z3.object({ t, id: z3.string().uuid().or(z3.number()) }),
    });
    expect((await send('?t=1&t=2&id=3')).query).toEqual({ t: ['1', 2], id: 3 });
  });

  it('gives z.preprocess the input as it came', async () => {
    const on = z3.preprocess((text) => text === 'true', z3.boolean());
    expect((await (await serveRoute({ query: z3.object({ on }) })).send('?on=true')).query.on).toBe(
      true,
    );
  });

  it('sees through wrappers to an optional body', async () => {
    const body = z3
      .object({})
      .optional()
      .nullable()
      .refine(() => true)
      .brand('Checked');
    expect((await (await serveRoute({ body })).send()).status).toBe(200);
  });

  it('takes no other custom check for a file', async () => {
    const checks = [(value) => value.a.b, async () => Promise.reject(new Error('No')), () => true];
    for (const check of checks) expect(await fieldOf(z3.any().refine(check))).toEqual({});
  });
});

describe('Valibot', () => {
  it('must be wrapped, and the error says how', async () => {
    await expect(described({ body: v.object({}) })).rejects.toThrow('toStandardJsonSchema()');
  });

  it('holds a file to its size while it arrives, and documents its types', async () => {
    const file = v.pipe(v.file(), v.minSize(1), v.maxSize(3), v.mimeType(['image/png']));
    const body = toStandardJsonSchema(v.object({ file }));
    const { upload } = await serveRoute({ body });
    expect((await upload(['file', fileOf(4, 'a', 'image/png')])).errorCode).toBe('FILE_TOO_BIG');
    const { content } = (await described({ body })).requestBody;
    expect(content['multipart/form-data'].encoding.file.contentType).toBe('image/png');
  });

  it('may tidy a response, which is no change of type', async () => {
    const response = toStandardJsonSchema(v.pipe(v.string(), v.trim(), v.brand('Name')));
    expect((await replyWith(response, ' a ')).result).toBe('a');
  });

  it('may transform input into a Set', async () => {
    const tags = v.pipe(
      v.array(v.string()),
      v.transform((list) => new Set(list)),
      v.set(v.string()),
    );
    const { json } = await serveRoute({ body: toStandardJsonSchema(tags) });
    expect((await json(['a'])).body).toEqual(new Set('a'));
  });

  it('needs no body for an async schema that is optional', async () => {
    const body = toStandardJsonSchema(v.optionalAsync(v.objectAsync({})) as any);
    expect((await (await serveRoute({ body })).send()).status).toBe(200);
  });
});

describe('ArkType', () => {
  it('strips by the option of a union that the value fits', async () => {
    const response = type({ kind: "'guest'" }).or({ kind: "'admin'", key: 'string' });
    expect((await replyWith(response, { kind: 'guest', key: 'k' })).result).toEqual({
      kind: 'guest',
    });
    expect((await replyWith(response, { kind: 'admin', key: 'k' })).result.key).toBe('k');
  });

  it('leaves alone what it calls unknown, and what a morph made', async () => {
    const body = type({ any: 'unknown', url: type('string').pipe((text) => new URL(text)) });
    const { json } = await serveRoute({ body });
    const reply = await json({ any: { a: [{ b: 1 }] }, url: 'https://example.com' });
    expect(reply.body).toEqual({ any: { a: [{ b: 1 }] }, url: new URL('https://example.com') });
  });

  it('keeps a URL that its own parser made', async () => {
    const { json } = await serveRoute({ body: type({ url: 'string.url.parse' }) });
    expect((await json({ url: 'https://example.com' })).body.url).toBeInstanceOf(URL);
  });
});

describe('a Standard Schema of an unknown vendor', () => {
  const json = () => ({ type: 'object', properties: { n: { type: 'integer' } } });
  const standard = (validate) => ({
    '~standard': { version: 1, vendor: 'own', validate, jsonSchema: { input: json, output: json } },
  });

  it('is converted for, stripped and documented', async () => {
    const query = standard((value) =>
      value?.n === 1 ? { value } : { issues: [{ message: 'No' }] },
    );
    const { send } = await serveRoute({ query });
    expect((await send('?n=1&x=2')).query).toEqual({ n: 1 });
    expect((await send('?n=2')).errors).toEqual([
      { in: 'query', path: '', message: 'No', code: 'invalid' },
    ]);
    expect((await described({ query })).parameters).toMatchObject([{ name: 'n' }]);
  });

  it('may reject when it is asked about a missing value', async () => {
    const validate = vi.fn(async (value) => ({ value: { n: value.n } }));
    expect((await (await serveRoute({ body: standard(validate) })).json({ n: 1 })).body).toEqual({
      n: 1,
    });
  });
});

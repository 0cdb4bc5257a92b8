import fc from 'fast-check';
import createClient, { createQuerySerializer } from 'openapi-fetch';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { FORM, serveRoute } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';

const INTS = z.array(z.int());
const TEXTS = z.array(z.string());
const POINT = z.object({ x: z.int(), label: z.string() });

describe('values that openapi-fetch writes in each style', () => {
  const unit = fc.oneof(
    fc.constantFrom(...',;=.|&+%/[]"{} #?'),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
  );
  /** No style has a way to escape a space or a dot, nor to tell a lone pipe from a delimiter. */
  const text = (barred) =>
    fc
      .string({ unit, minLength: 1, maxLength: 6 })
      .filter((value) => !/^\.+$/.test(value) && !barred?.test(value));
  const list = (item) => fc.array(item, { minLength: 1, maxLength: 4 });
  const FORMS = {
    value: [z.string(), text],
    ints: [INTS, () => list(fc.maxSafeInteger())],
    texts: [TEXTS, (barred) => list(text(barred))],
    object: [
      POINT,
      (barred) => fc.record({ x: fc.integer(), label: text(barred) }, { noNullPrototype: true }),
    ],
  };
  const ALL = Object.keys(FORMS);
  const STYLES = [
    ['path', 'simple', false, ALL],
    ['path', 'simple', true, ALL],
    ['path', 'label', false, ALL],
    ['path', 'label', true, ALL, /\./],
    ['path', 'matrix', false, ALL],
    ['path', 'matrix', true, ALL],
    ['query', 'form', false, ALL],
    ['query', 'form', true, ALL],
    ['query', 'spaceDelimited', false, ['ints', 'texts'], / /],
    ['query', 'pipeDelimited', false, ['ints', 'texts'], /\|/],
    ['query', 'deepObject', true, ['object']],
  ] as const;

  it.each(STYLES)('reach the handler: %s, %s, explode %s', async (...row: any[]) => {
    const [location, style, explode, forms, barred] = row;
    const part = location === 'path' ? 'params' : 'query';
    const parameter = { name: 'v', in: location, required: true, style, explode };
    const kit = createKit();
    const answer = (req) => ({ v: req[part].v });
    const paths = {};
    const handlers = {};
    for (const form of forms) {
      const [schema] = FORMS[form];
      const [path, template] = location === 'path' ? ['/:v', '/{v}'] : ['', ''];
      const oapi = { parameters: [parameter] };
      const input = { [part]: z.strictObject({ v: schema }) };
      kit.addRoute({ method: 'get', path: `/declared/${form}${path}`, oapi, ...input }, answer);
      const parameters = [{ ...parameter, schema: { ...z.toJSONSchema(schema) } }];
      const responses = { 200: { description: 'OK', content: { 'application/json': {} } } };
      paths[`/file/${form}${template}`] = { get: { operationId: form, parameters, responses } };
      handlers[form] = (req) => ({ result: answer(req) });
    }
    const file = { openapi: '3.1.0', info: { title: 'Styles', version: '1' }, paths };
    kit.router.use(await kit.routerFromSpec(file, handlers));
    const client = createClient<any>({
      baseUrl: await listen(kit.build()),
      querySerializer: createQuerySerializer({
        array: { style, explode },
        object: { style, explode },
      }),
    });

    const mark = { label: '.', matrix: ';' }[style as string] ?? '';
    const segment = location === 'path' ? `/{${mark}v${explode ? '*' : ''}}` : '';
    for (const form of forms) {
      // It escapes no single value in a label or a matrix of its own accord.
      const unescaped = form === 'value' && mark ? /[%/#?]|\s/ : undefined;
      const property = fc.asyncProperty(FORMS[form][1](unescaped ?? barred), async (v) => {
        for (const kind of ['declared', 'file']) {
          const params = { [location]: { v } };
          const { data, error } = await (client as any).GET(`/${kind}/${form}${segment}`, {
            params,
          });
          expect(error ?? data.result, kind).toEqual({ v });
        }
      });
      await fc.assert(property, { seed: 13, numRuns: 8 });
    }
  });
});

describe('a style that oapi gives a declared field', () => {
  const inQuery = (v, style) =>
    serveRoute({ query: z.object({ v }), oapi: { queryParameters: [{ name: 'v', ...style }] } });

  it('splits a list, and still takes the usual ways', async () => {
    const { send } = await inQuery(INTS, { explode: false });
    for (const query of ['v=1,2', 'v=1%2C2', 'v=1&v=2', 'v[]=1&v[]=2', 'v=[1,2]'])
      expect((await send(`?${query}`)).query, query).toEqual({ v: [1, 2] });
    expect((await send('?v=1,2&v=3')).query).toEqual({ v: [1, 2, 3] });
    expect((await send('?v=1,x')).places).toEqual(['query v.1']);
  });

  it('keeps an escaped delimiter, and an item in brackets, whole', async () => {
    const commas = await inQuery(TEXTS.optional(), { explode: false });
    expect((await commas.send('?v=a%2Cb,c')).query).toEqual({ v: ['a,b', 'c'] });
    expect((await commas.send('?v[]=a,b')).query).toEqual({ v: ['a,b'] });
    expect((await commas.send('?v=')).query).toEqual({});
    const pipes = await inQuery(TEXTS, { style: 'pipeDelimited' });
    expect((await pipes.send('?v=a%7Cb|c')).query).toEqual({ v: ['a|b', 'c'] });
    expect((await pipes.send('?v=a%7Cb')).query).toEqual({ v: ['a', 'b'] });
  });

  it('leaves a comma alone where the list is exploded, and says what to send', async () => {
    const { send } = await serveRoute({ query: z.object({ v: INTS, w: TEXTS.optional() }) });
    expect((await send('?v=1&w=a,b')).query).toEqual({ v: [1], w: ['a,b'] });
    expect((await send('?v=1,2')).message).toContain('v=1&v=2');
  });

  it('names the style when an object does not follow it', async () => {
    const schema = POINT.refine(async () => true);
    const { send } = await inQuery(schema, { style: 'form', explode: false });
    expect((await send('?v=x,1,label')).message).toBe('query.v: must be names and values in turn');
    for (const query of ['v[x]=1&v[label]=a', 'v={"x":1,"label":"a"}'])
      expect((await send(`?${query}`)).query).toEqual({ v: { x: 1, label: 'a' } });
  });

  it('reads JSON where the content is JSON', async () => {
    const { send } = await inQuery(TEXTS, { content: { 'application/json': {} } });
    expect((await send('?v=["a","b"]')).query).toEqual({ v: ['a', 'b'] });
    expect((await send('?v=a')).query).toEqual({ v: ['a'] });
    expect((await send('?v=5')).query).toEqual({ v: ['5'] });
  });

  it('holds for headers, cookies and the fields of a form', async () => {
    const { post } = await serveRoute({
      headers: z.object({ 'X-Point': POINT }),
      cookies: z.object({ ids: INTS }),
      body: z.object({ ids: INTS, note: z.string() }),
      bodyTypes: [FORM],
      oapi: {
        parameters: [
          { name: 'x-point', in: 'header', explode: true, schema: { type: 'object' } },
          { name: 'ids', in: 'cookie', explode: false },
          { name: 'other', in: 'cookie', explode: false, schema: {} },
        ],
        requestBody: {
          content: { [FORM]: { encoding: { ids: { explode: false }, note: { style: 'form' } } } },
        },
      },
    });
    const headers = { 'x-point': 'x=1, label=a', cookie: 'ids=1,2' };
    expect(await post('ids=3,4&note=a,b', FORM, headers)).toMatchObject({
      headers: { 'X-Point': { x: 1, label: 'a' } },
      cookies: { ids: [1, 2] },
      body: { ids: [3, 4], note: 'a,b' },
    });
  });

  it('is followed through a reference', async () => {
    const kit = createKit();
    const oapi = { parameters: [{ $ref: '#/components/parameters/Ids' }] };
    const route = { method: 'get', path: '/', query: z.object({ ids: INTS }), oapi };
    kit.addRoute(route, (req) => req.query.ids);
    const Ids = { name: 'ids', in: 'query', explode: false, schema: { type: 'array' } };
    const config = { ...kit.swaggerBuilder().get(), components: { parameters: { Ids } } };
    const app = kit.expressiveServer().withRoutes(kit.router).withSwagger({ config }).build();
    const reply: any = await (await fetch(`${await listen(app)}/?ids=1,2`)).json();
    expect(reply.result).toEqual([1, 2]);
  });
});

describe('a list with no style of its own', () => {
  it('keeps an escaped comma in a path, and in a prefix', async () => {
    const kit = createKit();
    const params = z.object({ a: TEXTS, b: TEXTS, c: INTS });
    kit.addRoute({ method: 'get', path: '/:b/:c', params }, (req) => req.params);
    const app = kit.expressiveServer().withRoutes('/:a', kit.router).build();
    const reply: any = await (await fetch(`${await listen(app)}/x%2Cy,z/x,y%2Cz/1%2C%202`)).json();
    expect(reply.result).toEqual({ a: ['x,y', 'z'], b: ['x', 'y,z'], c: [1, 2] });
  });

  it('is split at commas in a wildcard only where an item can hold none', async () => {
    const serve = (rest) => serveRoute({ path: '/*rest', params: z.object({ rest }) });
    expect((await (await serve(INTS)).send('/1,2')).params).toEqual({ rest: [1, 2] });
    expect((await (await serve(TEXTS)).send('/a,b.txt')).params).toEqual({ rest: ['a,b.txt'] });
  });

  it('may be JSON in a query of any names, which the docs page writes as one object', async () => {
    const { send } = await serveRoute({ query: z.record(z.string(), TEXTS) });
    expect((await send('?a=["x","y"]&b=z')).query).toEqual({ a: ['x', 'y'], b: ['z'] });
  });

  it.each([
    ['"a,b", W/"c,d"', ['"a,b"', 'W/"c,d"']],
    ['a, , b,', ['a', 'b']],
    ['a;q="1,\\"2", b', ['a;q="1,\\"2"', 'b']],
    ['5", 6"', ['5"', '6"']],
    ['"a, b', ['"a', 'b']],
  ])('is split in a header as RFC 9110 says: %s', async (text, v) => {
    const { send } = await serveRoute({ headers: z.object({ v: TEXTS }) });
    expect((await send('', { headers: { v: text } })).headers).toEqual({ v });
  });

  it('may be JSON inside an object, as the docs page writes it', async () => {
    const f = z.object({ tags: TEXTS }).optional();
    const query = z.object({ f, tags: TEXTS.optional(), rows: z.array(TEXTS).optional() });
    const { send } = await serveRoute({ query });
    const read = async (text) => (await send(`?${text}`)).query;
    expect(await read('f[tags]=["a","b"]')).toEqual({ f: { tags: ['a', 'b'] } });
    expect(await read('f[tags]=[]')).toEqual({ f: { tags: [] } });
    expect(await read('f[tags]=[1]')).toEqual({ f: { tags: ['[1]'] } });
    expect(await read('f[tags][]=["a"]')).toEqual({ f: { tags: ['["a"]'] } });
    expect(await read('tags=["a"]')).toEqual({ tags: ['["a"]'] });
    expect(await read('rows=["a","b"]')).toEqual({ rows: [['a', 'b']] });
    expect(await read('rows=["a"]&rows=["b"]')).toEqual({ rows: [['a'], ['b']] });
  });
});

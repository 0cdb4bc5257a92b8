import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { SWG } from 'expressive-kit';
import * as v from 'valibot';
import { beforeEach, describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { judgeBy } from '../support/conformance.js';
import { createKit } from '../support/kit.js';
import { documentOf, responseOf } from '../support/openapi.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const echo = (schema) => ({ body: schema, response: schema });

async function describeRoutes(routes, given?) {
  const { addRoute, router, expressiveServer, swaggerBuilder, logs } = createKit();
  routes.forEach((route, at) => addRoute({ method: 'post', path: `/${at}`, ...route }, () => {}));
  const config = (given ? swaggerBuilder().withSchemas(given) : swaggerBuilder()).build();
  const document = await documentOf(
    expressiveServer().withRoutes(router).withSwagger({ config }).build(),
  );
  const { ErrorResponse: _ours, ...schemas } = document.components.schemas;
  const operation = (at) => document.paths[`/${at}`].post;
  const sent = (at = 0) => operation(at).responses[200].content['application/json'].schema;
  return {
    document,
    schemas,
    logs,
    sent,
    body: (at = 0) => operation(at).requestBody.content['application/json'].schema,
    result: (at = 0) => sent(at).properties.result,
  };
}

beforeEach(() => void z.globalRegistry.clear());

describe('a named schema', () => {
  it('is one component, however often and wherever it is used', async () => {
    const Book = z
      .object({ id: z.int(), at: z.date() })
      .meta({ id: 'Book', description: 'A book' });
    const { schemas, body, result, document } = await describeRoutes([
      echo(Book),
      { response: z.array(Book) },
    ]);
    expect(Object.keys(schemas)).toEqual(['Book']);
    expect(schemas.Book).toMatchObject({
      description: 'A book',
      properties: { at: { type: 'string', format: 'date-time' } },
    });
    expect([body(), result(), result(1).items]).toEqual([ref('Book'), ref('Book'), ref('Book')]);
    expect(JSON.stringify(document)).not.toMatch(/"id":"|"\$id"|"\$schema"|\$defs|x-expressive/);
  });

  it('is two where a default makes the sides differ, and so is all that holds it', async () => {
    const Tag = z.string().meta({ id: 'Tag' });
    const Book = z.object({ tag: Tag, copies: z.int().default(1) }).meta({ id: 'Book' });
    const Shelf = z.object({ books: z.array(Book) }).meta({ id: 'Shelf' });
    const { schemas, body, result } = await describeRoutes([echo(Shelf)]);
    expect(Object.keys(schemas)).toEqual(['Book', 'BookInput', 'Shelf', 'ShelfInput', 'Tag']);
    expect([body(), result()]).toEqual([ref('ShelfInput'), ref('Shelf')]);
    expect(schemas.ShelfInput.properties.books.items).toEqual(ref('BookInput'));
    expect([schemas.BookInput.required, schemas.Book.required]).toEqual([
      ['tag'],
      ['tag', 'copies'],
    ]);
  });

  it('keeps its plain name where only requests use it', async () => {
    const Book = z.object({ copies: z.int().default(1) }).meta({ id: 'Book' });
    const { schemas } = await describeRoutes([{ body: Book }]);
    expect(schemas).toEqual({ Book: expect.not.objectContaining({ required: ['copies'] }) });
  });

  it('shows the wire side of a codec, in both directions', async () => {
    const Flag = z.object({ on: z.stringbool() }).meta({ id: 'Flag' });
    const { schemas } = await describeRoutes([echo(Flag)]);
    expect(schemas).toEqual({
      Flag: expect.objectContaining({ properties: { on: { type: 'string' } } }),
    });
  });

  it("never loses its name to one of the toolkit's making", async () => {
    const Book = z.object({ copies: z.int().default(1) }).meta({ id: 'Book' });
    const own = [z.string().meta({ id: 'BookInput' }), z.boolean().meta({ id: 'ErrorResponse' })];
    const { document, body } = await describeRoutes([echo(Book), ...own.map(echo)]);
    const { BookInput, ErrorResponse } = document.components.schemas;
    expect([BookInput, ErrorResponse]).toEqual([{ type: 'string' }, { type: 'boolean' }]);
    expect(body()).toEqual(ref('BookInput2'));
    const { content } = responseOf(document, document.paths['/0'].post, 500);
    expect(content['application/json'].schema.anyOf.at(-1)).toEqual(ref('ErrorResponse2'));
  });

  it('gets a name that OpenAPI allows', async () => {
    const { result } = await describeRoutes([{ response: z.string().meta({ id: 'Page<a/b c>' }) }]);
    expect(result()).toEqual(ref('Page_a_b_c_'));
  });

  it('cannot share its name with another', async () => {
    const routes = [z.string(), z.int()].map((schema) => ({
      response: schema.meta({ id: 'Code' }),
    }));
    await expect(describeRoutes(routes)).rejects.toThrow(
      /SCHEMA_ID_CONFLICT\] POST \/1.*"Code".*POST \/0/,
    );
  });

  it('keeps fields and examples that are called like keywords', async () => {
    const examples = [{ id: 'a', $schema: 'b' }];
    const Odd = z.object({ id: z.string(), $schema: z.string() }).meta({ id: 'Odd', examples });
    const { Odd: shown } = (await describeRoutes([echo(Odd)])).schemas;
    expect([Object.keys(shown.properties), shown.examples]).toEqual([['id', '$schema'], examples]);
  });
});

describe('a recursive schema', () => {
  const TREES = {
    'a named one': () => {
      const Tree = z.object({ n: z.int(), kids: z.lazy(() => z.array(Tree)) }).meta({ id: 'Tree' });
      return Tree;
    },
    'an unnamed one': () => {
      const Tree = z.object({ n: z.int().default(0), kids: z.lazy(() => z.array(Tree)) });
      return Tree;
    },
    'two that hold each other': () => {
      const Even = z.object({ n: z.int(), kids: z.lazy(() => z.array(Odd)) }).meta({ id: 'Even' });
      const Odd = z.object({ n: z.int().default(1), kids: z.array(Even) }).meta({ id: 'Odd' });
      return Even;
    },
    'Zod 3': () => {
      const Tree = z3.object({ n: z3.number(), kids: z3.lazy(() => z3.array(Tree)) });
      return Tree;
    },
    Valibot: () => {
      const Tree = v.object({ n: v.number(), kids: v.array(v.lazy(() => Tree)) });
      return toStandardJsonSchema(Tree);
    },
  };

  it.each(Object.entries(TREES))('holds at every depth: %s', async (_name, make) => {
    const Other = z.object({ text: z.string(), next: z.lazy(() => Other.optional()) });
    const { document, body, result } = await describeRoutes([echo(make()), echo(Other)]);
    const { faultsOf } = judgeBy(document);
    const tree = (n) => ({ n: 1, kids: [{ n: 2, kids: [{ n, kids: [] }] }] });
    for (const schema of [body(), result()]) {
      expect(faultsOf(schema, tree(3))).toEqual([]);
      expect(faultsOf(schema, tree('three'))).not.toEqual([]);
    }
    expect(faultsOf(result(1), { text: 'a', next: { text: 'b' } })).toEqual([]);
  });
});

describe('readOnly and writeOnly', () => {
  it('are shown where they are true', async () => {
    const marked = z.object({
      id: z.int().meta({ readOnly: true }).optional(),
      pin: z.string().meta({ writeOnly: true }),
    });
    const { body, result } = await describeRoutes([
      { body: marked, response: marked.omit({ pin: true }) },
    ]);
    expect([body().properties.pin.writeOnly, result().properties.id.readOnly]).toEqual([
      true,
      true,
    ]);
  });

  it('refuse a request that must hold a readOnly field', async () => {
    const body = z.object({ book: z.object({ id: z.int().meta({ readOnly: true }) }) });
    await expect(describeRoutes([{ body }])).rejects.toThrow(
      /SCHEMA_READ_ONLY.*book\.id.*\.omit\(\)/,
    );
  });

  it("have nothing to do with Zod's readonly()", async () => {
    const { document } = await describeRoutes([
      echo(z.object({ tags: z.array(z.string()).readonly() }).readonly()),
    ]);
    expect(JSON.stringify(document)).not.toContain('readOnly');
  });
});

describe('hand-written references', () => {
  const pointing = (name) => ({
    oapi: { requestBody: SWG.jsonSchemaRef(name), responses: { 200: SWG.jsonSchemaRef(name) } },
  });

  it.each([
    ['the registry itself', () => z.globalRegistry],
    ['JSON made from the registry', () => z.toJSONSchema(z.globalRegistry).schemas],
    ['nothing, so that the registry is asked', () => undefined],
  ])("meet a route's own schemas, with withSchemas given %s", async (_name, given) => {
    const Author = z.object({ name: z.string() }).meta({ id: 'Author' });
    const Book = z.object({ author: Author }).meta({ id: 'Book' });
    z.object({ books: z.array(Book) }).meta({ id: 'Shelf' });
    const { schemas, sent, logs } = await describeRoutes(
      [pointing('Shelf'), { response: Book }],
      given(),
    );
    expect(Object.keys(schemas)).toEqual(['Author', 'Book', 'Shelf']);
    expect([sent(), schemas.Book.properties.author]).toEqual([ref('Shelf'), ref('Author')]);
    expect(logs.warn).toEqual([]);
  });

  it('reach Zod schemas inside JSON Schema, and recursive ones by the name they were given', async () => {
    const Tree = z.object({ kids: z.lazy(() => z.array(Tree)) });
    const Forest = { type: 'array', items: z.string().meta({ id: 'Leaf' }) };
    const { schemas } = await describeRoutes([], { Tree, Forest });
    expect(schemas.Tree.properties.kids.items).toEqual(ref('Tree'));
    expect([schemas.Forest.items, schemas.Leaf]).toEqual([ref('Leaf'), { type: 'string' }]);
  });

  it('show an unused schema that transforms by its input', async () => {
    const { schemas } = await describeRoutes([], {
      Length: z.string().transform((text) => text.length),
    });
    expect(schemas.Length).toEqual({ type: 'string' });
  });

  it('to an unknown name get an empty schema and one warning', async () => {
    const { schemas, logs } = await describeRoutes([pointing('Ghost')]);
    expect(schemas).toEqual({ Ghost: {} });
    expect(logs.warn).toEqual([expect.stringMatching(/POST \/0.*"Ghost"/)]);
  });
});

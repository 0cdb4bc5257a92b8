import { SWG } from 'expressive-kit';
import { afterEach, describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { documentedApp, documentWith } from '../support/documented.js';
import { createKit } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';

afterEach(() => void z.globalRegistry.clear());

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const usingRef = (name) => [
  {
    method: 'post',
    oapi: { requestBody: SWG.jsonSchemaRef(name), responses: { 200: SWG.jsonSchemaRef(name) } },
  },
];

describe('swaggerBuilder', () => {
  it.each([
    [{}, { title: 'API', version: '1.0.0' }],
    [
      { title: 'Shop', version: undefined },
      { title: 'Shop', version: '1.0.0' },
    ],
    [
      { version: '2', license: { name: 'MIT' } },
      { title: 'API', version: '2', license: { name: 'MIT' } },
    ],
  ])('completes the info %j', async (given, info) => {
    expect((await documentWith([], (builder) => builder.withInfo(given))).info).toEqual(info);
  });

  it('adds up over calls, with each tag once', async () => {
    const document = await documentWith([], (builder) =>
      builder
        .withInfo({ title: 'Shop' })
        .withInfo({ version: '2' })
        .withServers([{ url: '/a' }])
        .withServers([{ url: '/b' }])
        .withTags([{ name: 'A' }, { name: 'B' }])
        .withTags([{ name: 'A', description: 'First' }])
        .withSchemas({ One: { const: 1 } })
        .withSchemas({ Two: { const: 2 } }),
    );
    expect(document).toMatchObject({
      info: { title: 'Shop', version: '2' },
      servers: [{ url: '/a' }, { url: '/b' }],
      tags: [{ name: 'A', description: 'First' }, { name: 'B' }],
      components: { schemas: { One: { const: 1 }, Two: { const: 2 } } },
    });
  });

  it('gives with get() what build() does, untouched by later calls and other builders', () => {
    const { swaggerBuilder } = createKit();
    const builder = swaggerBuilder().withInfo({ title: 'First' });
    const built = builder.build();
    expect(builder.get()).toEqual(built);
    builder.withInfo({ title: 'Second' });
    expect([built.info.title, swaggerBuilder().get().info.title]).toEqual(['First', 'API']);
  });
});

describe('withSchemas', () => {
  function registered() {
    const Address = z.object({ id: z.string() }).meta({ id: 'Address' });
    const Note = z.object({
      get replies() {
        return z.array(Note);
      },
    });
    const User = z
      .object({
        address: Address,
        note: Note,
        get friends() {
          return z.array(User);
        },
      })
      .meta({ id: 'User' });
    return { User, Address };
  }

  it.each([
    ['Zod schemas', (schemas) => schemas],
    ['only the outer schema', ({ User }) => ({ User })],
    ['the global registry', () => z.globalRegistry],
    ["the registry's JSON as it comes", () => z.toJSONSchema(z.globalRegistry).schemas],
    [
      "the registry's JSON with URIs",
      () => z.toJSONSchema(z.globalRegistry, { uri: (id) => ref(id).$ref }).schemas,
    ],
    [
      "the registry's JSON with file names",
      () =>
        z.toJSONSchema(z.globalRegistry, { uri: (id) => `https://shop.test/${id}.json` }).schemas,
    ],
    [
      "the registry's JSON in draft 7",
      () => z.toJSONSchema(z.globalRegistry, { target: 'draft-7' }).schemas,
    ],
    [
      'JSON of each schema by itself',
      ({ User, Address }) => ({ User: z.toJSONSchema(User), Address: z.toJSONSchema(Address) }),
    ],
    ['nothing, with the schemas in the global registry', () => ({})],
  ])('takes %s', async (_, formOf) => {
    const given = formOf(registered());
    const { app, logs } = documentedApp(usingRef('User'), (builder) => builder.withSchemas(given));
    const { schemas } = (await documentOf(app)).components;
    expect(schemas.User.properties).toMatchObject({
      address: ref('Address'),
      friends: { items: ref('User') },
    });
    expect(schemas.Address.properties).toEqual({ id: { type: 'string' } });
    expect(JSON.stringify(schemas)).not.toMatch(/"\$schema"|"\$id"|"\$defs"|"id":"|__shared|Input/);
    expect(logs.warn).toEqual([]);
  });

  it("takes the registry's JSON beside a route that uses the schemas themselves", async () => {
    const { User } = registered();
    const given = z.toJSONSchema(z.globalRegistry).schemas;
    const document = await documentWith([{ response: User }], (builder) =>
      builder.withSchemas(given),
    );
    expect(document.components.schemas.User.properties.address).toEqual(ref('Address'));
  });

  it('takes a registry of its own', async () => {
    const registry = z.registry<{ id: string }>().add(z.object({ at: z.date() }), { id: 'Visit' });
    const { components } = await documentWith([], (builder) => builder.withSchemas(registry));
    expect(components.schemas.Visit.properties.at).toMatchObject({
      type: 'string',
      format: 'date-time',
    });
  });

  it('takes Zod 3, recursion included', async () => {
    const Tree = z3.object({
      name: z3.string().min(1).nullable(),
      children: z3.lazy(() => z3.array(Tree)),
    });
    const { components } = await documentWith(usingRef('Tree'), (builder) =>
      builder.withSchemas({ Tree }),
    );
    expect(components.schemas.Tree).toMatchObject({
      required: ['name', 'children'],
      properties: { children: { items: ref('Tree') } },
    });
    expect(JSON.stringify(components.schemas.Tree.properties.name)).toMatch(
      /"minLength":1.*"null"/,
    );
  });

  it('mends a name that OpenAPI does not allow', async () => {
    const given = { 'Page<Book>': { type: 'array' } };
    const { components } = await documentWith(usingRef('Page<Book>'), (builder) =>
      builder.withSchemas(given),
    );
    expect(components.schemas.Page_Book_).toEqual({ type: 'array' });
  });

  it('leaves an unknown name an empty schema, with one warning', async () => {
    const { app, logs } = documentedApp(usingRef('Nope'));
    expect((await documentOf(app)).components.schemas.Nope).toEqual({});
    expect(logs.warn).toEqual([expect.stringMatching(/POST \/it .*"Nope".*withSchemas/)]);
  });
});

import { createServer } from 'node:http';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { runOptions } from '../fuzz/run-options.js';
import { formData, FORM, MULTIPART } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';
import { expectValidDocument } from '../support/openapi.js';
import { faultsBy, jsonSchemaIn } from './reply.js';

/** A generated schema comes with a generator of its values. */
interface Kind {
  schema: any;
  values: fc.Arbitrary<any>;
}

const kind = (schema, values): Kind => ({ schema, values });
const dates = fc.date({
  min: new Date('0001-01-01'),
  max: new Date('9999-01-01'),
  noInvalidDate: true,
});
// Multipart encoders rewrite line breaks, and JSON has no negative zero.
const texts = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'[]{}%+&=,"1 '),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
  ),
});
const numbers = fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0);

const NON_TEXT = [
  kind(z.int(), fc.maxSafeInteger()),
  kind(z.number(), numbers),
  kind(z.boolean(), fc.boolean()),
  kind(z.date(), dates),
  kind(z.bigint(), fc.bigInt()),
  kind(z.enum(['a', '1', 'true']), fc.constantFrom('a', '1', 'true')),
  kind(z.literal([1, 'x', false]), fc.constantFrom(1, 'x', false)),
  kind(
    z.union([z.int(), z.boolean(), z.literal('all')]),
    fc.oneof(fc.integer(), fc.boolean(), fc.constant('all')),
  ),
];
const LEAVES = [
  ...NON_TEXT,
  ...NON_TEXT.map(({ schema, values }) => kind(schema.nullable(), fc.option(values))),
  ...Array(4).fill(kind(z.string(), texts)),
];
const names = fc.constantFrom('a', 'b', 'id', 'two words', 'é', 'a.b', '0', '7', 'length', 'type');
// Text has no way to spell an empty list or object.
const SOME = { minLength: 1, maxLength: 3 };

function objectOf(fields: [string, Kind, boolean][]): Kind {
  const entries = (pick) =>
    Object.fromEntries(fields.map((field, at) => [field[0], pick(field, at)]));
  const isRequired = ([, , optional], at) => at === 0 || !optional;
  return kind(
    z.object(
      entries((field, at) =>
        isRequired(field, at) ? field[1].schema : field[1].schema.optional(),
      ),
    ),
    fc.record(
      entries(([, { values }]) => values),
      {
        requiredKeys: fields.filter(isRequired).map(([name]) => name),
        noNullPrototype: true,
      },
    ),
  );
}

function tagged(options: Kind[]): Kind {
  const objects = options.map((option, tag) =>
    objectOf([
      ['tag', kind(z.literal(tag), fc.constant(tag)), false],
      ['value', option, false],
    ]),
  );
  const schemas: any = objects.map(({ schema }) => schema);
  return kind(
    z.discriminatedUnion('tag', schemas),
    fc.oneof(...objects.map(({ values }) => values)),
  );
}

const { object: objects } = fc.letrec<{ any: Kind; object: Kind }>((tie) => ({
  object: fc
    .uniqueArray(fc.tuple(names, tie('any'), fc.boolean()), { ...SOME, selector: ([name]) => name })
    .map(objectOf),
  any: fc.oneof(
    { maxDepth: 3 },
    { weight: 3, arbitrary: fc.constantFrom(...LEAVES) },
    tie('object'),
    tie('any').map(({ schema, values }) => kind(z.array(schema), fc.array(values, SOME))),
    tie('any').map(({ schema, values }) =>
      kind(
        z.record(z.string(), schema),
        fc.dictionary(names, values, { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
      ),
    ),
    fc
      .tuple(tie('any'), tie('any'))
      .map(([a, b]) => kind(z.tuple([a.schema, b.schema]), fc.tuple(a.values, b.values))),
    fc.tuple(tie('any'), tie('any')).map(tagged),
  ),
}));

const isLeaf = (value) => typeof value !== 'object' || value === null || value instanceof Date;

/** The pairs of a query or form, with its lists of plain values in one of three spellings. */
function pairsOf(value, style, name = ''): [string, string][] {
  if (isLeaf(value)) return [[name, value instanceof Date ? value.toISOString() : `${value}`]];
  // A lone empty value for an optional list would count as absent.
  const flat =
    style !== 'indexed' &&
    Array.isArray(value) &&
    value.every((item) => isLeaf(item) && item !== '');
  return Object.entries(value).flatMap(([key, item]) => {
    const step = flat ? (style === 'brackets' ? '[]' : '') : `[${key}]`;
    return pairsOf(item, style, name ? name + step : key);
  });
}

const toJson = (value) =>
  JSON.stringify(value, (_key, item) => (typeof item === 'bigint' ? `${item}` : item));

describe('any value of any schema', () => {
  it('reaches the handler unchanged by every road, and comes back as the document says', async () => {
    let app;
    const url = await listen(createServer((req, res) => app(req, res)));
    const cases = objects.chain(({ schema, values }) =>
      fc.record({
        schema: fc.constant(schema),
        value: values,
        style: fc.constantFrom('indexed', 'brackets', 'repeated'),
      }),
    );

    const property = fc.asyncProperty(cases, async ({ schema, value, style }) => {
      const { addRoute, router, expressiveServer } = createKit();
      const seen = [];
      const echo = (part) => (req) => (seen.push(req[part]), { ...req[part], secret: 1 });
      const bodyTypes = ['application/json', FORM, MULTIPART];
      addRoute({ method: 'get', path: '/', query: schema, response: schema }, echo('query'));
      addRoute(
        { method: 'post', path: '/', body: schema, bodyTypes, response: schema },
        echo('body'),
      );
      app = expressiveServer().withRoutes(router).withSwagger().build();

      const pairs = pairsOf(value, style);
      const json = toJson(value);
      const post = (body, headers = {}) => fetch(url, { method: 'POST', body, headers });
      const replies = [
        await fetch(`${url}?${new URLSearchParams(pairs)}`),
        await post(new URLSearchParams(pairs)),
        await post(formData(pairs)),
        await post(json, { 'content-type': 'application/json' }),
      ];
      const expected = { status: 'ok', result: JSON.parse(json) };
      for (const reply of replies) expect(await reply.json()).toEqual(expected);
      expect(seen).toEqual(Array(4).fill(value));

      const document: any = await (await fetch(`${url}/api-docs/openapi.json`)).json();
      await expectValidDocument(document);
      const { requestBody, responses } = document.paths['/'].post;
      expect(faultsBy(document, jsonSchemaIn(requestBody), expected.result)).toEqual([]);
      expect(faultsBy(document, jsonSchemaIn(responses[200]), expected)).toEqual([]);
    });
    await fc.assert(property, runOptions(60));
  });
});

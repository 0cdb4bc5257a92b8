import { envelopes } from 'expressive-kit';
import fc from 'fast-check';
import * as z from 'zod';

/** A schema, with the values that fit it. */
type Kind = { schema: any; values: fc.Arbitrary<any> };

const kind = (schema, values): Kind => ({ schema, values });
const anyText = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 6 }),
  fc.constantFrom('', 'null', '12', '[1]', 'a,b', 'a\nb', '+ &=%', '2030-01-02T03:04:05.678Z'),
);
const NOT_TEXT = [
  kind(z.int(), fc.maxSafeInteger()),
  kind(
    z.number(),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
  ),
  kind(z.boolean(), fc.boolean()),
  kind(z.date(), fc.date({ noInvalidDate: true })),
  kind(z.bigint(), fc.bigInt()),
];
const word = kind(z.enum(['a', 'b c']), fc.constantFrom('a', 'b c'));
const scalar = fc.constantFrom(...NOT_TEXT, word, kind(z.string(), anyText));
const NAMES = ['a', 'b', 'c-d', 'valueOf', 'é'];

function objectOf(fields: fc.Arbitrary<Kind>, names = NAMES, canLack = true): fc.Arbitrary<Kind> {
  const field = fc.tuple(fc.constantFrom(...names), fields, fc.boolean());
  return fc.uniqueArray(field, { minLength: 1, selector: ([name]) => name }).map((list) => {
    const isOptional = ([name, , optional]) => canLack && optional && !(name in {});
    const by = (pick) => Object.fromEntries(list.map((one) => [one[0], pick(one[1], one)]));
    const requiredKeys = list.filter((one) => !isOptional(one)).map(([name]) => name);
    return kind(
      z.object(by(({ schema }, one) => (isOptional(one) ? schema.optional() : schema))),
      fc.record(
        by(({ values }) => values),
        { requiredKeys, noNullPrototype: true },
      ),
    );
  });
}

const listOf = (items: fc.Arbitrary<Kind>, minLength = 0) =>
  items.map(({ schema, values }) =>
    kind(z.array(schema), fc.array(values, { minLength, maxLength: 3 })),
  );
const nullable = (kinds: fc.Arbitrary<Kind>) =>
  kinds.map(({ schema, values }) => kind(schema.nullable(), fc.option(values, { freq: 3 })));

function json(depth: number): fc.Arbitrary<Kind> {
  if (depth === 0) return scalar;
  const inner = json(depth - 1);
  const tagged = (tag, { schema, values }: Kind) =>
    kind(
      z.object({ value: schema, tag: z.literal(tag) }),
      values.map((value) => ({ value, tag })),
    );
  const union = fc.tuple(inner, inner).map(([one, other]) => {
    const both = [tagged('x', one), tagged('y', other)];
    return kind(
      z.union(both.map(({ schema }) => schema)),
      fc.oneof(...both.map(({ values }) => values)),
    );
  });
  const tuple = fc
    .tuple(inner, inner)
    .map(([a, b]) => kind(z.tuple([a.schema, b.schema]), fc.tuple(a.values, b.values)));
  const record = inner.map(({ schema, values }) =>
    kind(
      z.record(z.string(), schema),
      fc.dictionary(fc.constantFrom('k', '0', 'a[b]'), values, { noNullPrototype: true }),
    ),
  );
  return fc.oneof(scalar, objectOf(inner), listOf(inner), nullable(inner), union, tuple, record);
}

// What text cannot carry is left out: a null or a blank list of strings in a query or a form, and
// a comma in an item of a path or a header.
const notText = fc.constantFrom(...NOT_TEXT);
const inPairs = fc.oneof(
  scalar,
  nullable(notText),
  listOf(scalar, 1).map(({ schema, values }) =>
    kind(
      schema,
      values.filter((list) => `${list}` !== ''),
    ),
  ),
  listOf(fc.oneof(notText, listOf(scalar), objectOf(json(1)))),
  objectOf(json(2)),
);
const joined = fc.oneof(
  notText,
  fc.constant(word),
  listOf(notText),
  listOf(objectOf(notText, ['a', 'b'])),
  objectOf(notText, ['a', 'b']),
);
const segment = kind(
  z.string(),
  anyText.filter((text) => !/^\.{0,2}$/.test(text)),
);
const file = kind(
  z.file(),
  fc
    .tuple(anyText, fc.constantFrom('a.txt', 'é ;.png'))
    .map(([text, name]) => new File([text], name, { type: 'image/png' })),
);
const upload = fc
  .tuple(objectOf(json(2)), fc.oneof(fc.constant(file), listOf(fc.constant(file), 1)))
  .map(([fields, files]) =>
    kind(
      fields.schema.extend({ files: files.schema }),
      fc.tuple(fields.values, files.values).map(([rest, files]) => ({ ...rest, files })),
    ),
  );
const bodies = fc.oneof(
  json(3).map((body) => ({ body, bodyTypes: ['application/json'] })),
  objectOf(inPairs).map((body) => ({ body, bodyTypes: ['application/x-www-form-urlencoded'] })),
  upload.map((body) => ({ body, bodyTypes: ['multipart/form-data'] })),
);

/** A route, an input that fits it, and a result for its handler. */
export const declarations = fc
  .record({
    params: objectOf(fc.oneof(joined, fc.constant(segment)), ['id'], false),
    query: objectOf(inPairs),
    headers: objectOf(joined, ['X-One', 'x-two']),
    cookies: objectOf(fc.oneof(scalar, objectOf(json(1))), ['a', 'b']),
    sent: bodies,
    response: json(3),
    envelope: fc.constantFrom(envelopes.standard(), envelopes.bare(), envelopes.flagged()),
  })
  .chain(({ sent: { body, bodyTypes }, response, envelope, ...parts }) => {
    const by = (key) =>
      Object.fromEntries(Object.entries({ ...parts, body }).map(([part, one]) => [part, one[key]]));
    const route = { method: 'post', path: '/:id', bodyTypes, envelope, response: response.schema };
    return fc.record({
      route: fc.constant({ ...route, ...by('schema') }),
      input: fc.record(by('values')),
      result: response.values,
    });
  });

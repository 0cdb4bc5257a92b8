import * as z4 from 'zod';
import * as z3 from 'zod/v3';

/** A schema, and a maker of values that mostly fit it. */
export interface Sample {
  schema: any;
  value: () => unknown;
}

/** Most would end a string or a comment, or run, if they were written into code. */
const NAMES = [
  ...['id', 'name', 'type', 'a b', '', '0', '12', 'é', '名', '😀', '\ud800', '\n', '\u2028'],
  ...['constructor', 'toString', 'toJSON', 'then', 'length', 'value', 'at', 'sink'],
  ...['"', "'", '\\', '`', '${globalThis.ran = 1}', '"]; globalThis.ran = 1; //', '*/'],
];
const TEXTS = [
  ...NAMES,
  ' padded ',
  'a@b.co',
  '{}',
  '\0result\0',
  '\x7f',
  'x'.repeat(300),
  'é'.repeat(300),
  '😀😀',
];
const NUMBERS = [
  0,
  -0,
  1,
  7,
  10,
  -3,
  0.1,
  0.07,
  12.5,
  19.99,
  1.005,
  0.1 + 0.2,
  1e-7,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 53,
  1e21,
];
const TIMES = [0, -1, 951_782_400_000, 1_735_689_599_999, 253_402_300_799_999, 253_402_300_800_000];

class Entity {}
class LocalDate extends Date {
  override toJSON() {
    return 'local';
  }
}

const STRAYS = [
  ...[undefined, null, NaN, Infinity, true, 1, 1.5, '1', 'text', 5n, Symbol('stray'), () => 1],
  ...[
    [],
    [undefined],
    new Array(2),
    {},
    { id: 1 },
    new Map([['id', 1]]),
    new Set([1]),
    Buffer.from('a'),
  ],
  ...[
    new Date(5),
    new Date(NaN),
    new LocalDate(5),
    new URL('http://a.example'),
    Object('boxed'),
    new Entity(),
  ],
  { toJSON: (key) => `under ${key}` },
  { deep: [new Map([['big', 1n]])] },
  { [Symbol('key')]: 1 },
  JSON.parse('{"__proto__":{"id":1}}'),
  Object.assign([1], { toJSON: () => 'list' }),
];

/** Random schemas of both Zods, with values that go wrong now and then. */
export function randomResults(seed: number) {
  let state = seed;
  const below = (count) =>
    Math.floor(((state = (state * 48_271) % 0x7fffffff) / 0x7fffffff) * count);
  const pick = (list) => list[below(list.length)];
  const times = (most, make) => Array.from({ length: below(most + 1) }, make) as any[];
  const oneOf = (schema, values): Sample => ({ schema, value: () => pick(values) });
  const astray = ({ value }: Sample) => (below(25) === 0 ? pick(STRAYS) : value());

  function leaf(z): Sample {
    const [few, many] = [[pick(TEXTS), 'b'], TEXTS.slice(0, 9)];
    const fixed = pick([...TEXTS, ...NUMBERS, true, 5n]);
    const text = () => z.string();
    const number = () => z.number();
    return pick([
      () => oneOf(text(), TEXTS),
      () => oneOf(text(), TEXTS),
      () => oneOf(number(), NUMBERS),
      () =>
        oneOf(
          pick([
            text().min(2),
            text().max(3),
            text().length(2),
            text().trim(),
            text().email(),
            text().regex(/a/g),
          ]),
          TEXTS,
        ),
      () =>
        oneOf(
          pick([
            number().int(),
            number().gt(0),
            number().gte(1),
            number().lt(10),
            number().lte(7),
            number().multipleOf(2),
          ]),
          NUMBERS,
        ),
      () =>
        oneOf(pick([z.coerce.number(), z.coerce.string(), z.coerce.boolean(), z.coerce.date()]), [
          1,
          '1',
          true,
          new Date(1),
        ]),
      () => oneOf(z.boolean(), [true, false]),
      () => oneOf(pick([z.bigint(), z.bigint().min(1n)]), [0n, 2n ** 70n]),
      () =>
        oneOf(
          pick([z.date(), z.date().min(new Date(1))]),
          TIMES.map((time) => new Date(time)),
        ),
      () => oneOf(z.literal(fixed), [fixed]),
      () => oneOf(z.null(), [null]),
      () => oneOf(z.enum(few), few),
      () => oneOf(z.enum(many), many),
      () => oneOf(z.nativeEnum({ One: 1, 1: 'One' }), [1, 'One']),
      () => oneOf(pick([z.any(), z.unknown()]), [...STRAYS, ...TEXTS]),
      () =>
        z === z4
          ? oneOf(pick([z.int32(), z.templateLiteral(['a', z.string()]), z.url()]), [
              1,
              2 ** 31,
              'a b',
              ' http://a.example',
            ])
          : oneOf(text().brand('id'), TEXTS),
    ])();
  }

  function object(z, depth, tag = {}): Sample {
    const fields = new Map<string, Sample>(
      times(4, () => [pick(NAMES), wrapped(z, any(z, depth))]),
    );
    for (const [name, value] of Object.entries(tag))
      fields.set(name, oneOf(z.literal(value), [value]));
    const listed = z.object(
      Object.fromEntries([...fields].map(([name, { schema }]) => [name, schema])),
    );
    return {
      schema: pick([
        listed,
        listed,
        listed,
        listed.strict(),
        listed.passthrough(),
        listed.catchall(z.number()),
      ]),
      value() {
        const entries = [...fields].map(([name, field]) => [name, astray(field)]);
        if (below(3) === 0) entries.push([pick(NAMES), pick([4, 'secret'])]);
        if (below(2) === 0) entries.reverse();
        const data = Object.fromEntries(
          entries.filter(([, value]) => value !== undefined || below(2)),
        );
        return pick([
          data,
          data,
          data,
          Object.assign(new Entity(), data),
          Object.create(data),
          Object.assign(Object.create(null), data),
        ]);
      },
    };
  }

  function wrapped(z, inner: Sample): Sample {
    if (below(2) === 0) return inner;
    const { schema } = inner;
    const given = inner.value();
    const fallback = given === undefined || typeof given === 'symbol' ? null : given;
    const wrappers = [
      () => schema.optional(),
      () => schema.optional(),
      () => schema.nullable(),
      () => schema.default(fallback),
      ...(z === z4
        ? [
            () => schema.prefault(fallback),
            () => schema.exactOptional(),
            () => schema.nonoptional(),
          ]
        : []),
    ];
    return wrapped(z, {
      schema: pick(wrappers)(),
      value: () => (below(3) ? inner.value() : pick([undefined, undefined, null])),
    });
  }

  function any(z, depth: number): Sample {
    if (depth === 0 || below(2) === 0) return leaf(z);
    const either = (options: Sample[], make) => ({
      schema: make(options.map(({ schema }) => schema)),
      value: () => pick(options).value(),
    });
    return pick([
      () => object(z, depth - 1),
      () => object(z, depth - 1),
      () => {
        const item = wrapped(z, any(z, depth - 1));
        const list = z.array(item.schema);
        return {
          schema: pick([list, list, list.min(1), list.max(2), list.length(2)]),
          value: () => times(3, () => astray(item)),
        };
      },
      () => {
        const item = any(z, depth - 1);
        const schema = z.record(
          pick([z.string(), z.string().min(2), z.enum(['id', 'name'])]),
          item.schema,
        );
        return {
          schema,
          value: () => Object.fromEntries(times(3, () => [pick(NAMES), astray(item)])),
        };
      },
      () => either([any(z, depth - 1), any(z, depth - 1)], z.union),
      () =>
        either(
          [1, 'two'].map((kind) => object(z, depth - 1, { kind })),
          pick([z.union, (options) => z.discriminatedUnion('kind', options)]),
        ),
      () => {
        const { schema, value } = any(z, depth - 1);
        return {
          schema: pick([
            schema.catch(null),
            schema.refine((given) => given !== 1),
            z.lazy(() => schema),
            z.tuple([schema]),
            schema.nullable().readonly(),
          ]),
          value,
        };
      },
    ])();
  }

  return (): Sample => {
    const z = pick([z4, z4, z3]);
    const made = below(2) ? object(z, 2) : any(z, 3);
    return { schema: made.schema, value: () => astray(made) };
  };
}

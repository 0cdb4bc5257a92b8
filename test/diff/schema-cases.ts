import { object, ref } from '../support/spec.js';

const text = { type: 'string' };
const int = { type: 'integer' };
const nil = { type: 'null' };
const closed = (...given: [any, any?]) => ({ ...object(...given), additionalProperties: false });
const tagged = (kind, more = {}) => object({ kind: { const: kind }, ...more }, ['kind']);
const list = (items, more = {}) => ({ type: 'array', items, ...more });
const tree = (name, value) => ({
  ...ref(name),
  $defs: { [name]: object({ value, children: list(ref(name)) }) },
});
const pets = (cat, names = ['Cat', 'Dog']) => ({
  ...ref('Pet'),
  $defs: {
    Pet: { ...object({ kind: text }, ['kind']), discriminator: { propertyName: 'kind' } },
    ...Object.fromEntries(
      names.map((name) => [name, { allOf: [ref('Pet'), object(name === 'Cat' ? cat : {})] }]),
    ),
  },
});
const mapped = (mapping) => ({
  oneOf: [ref('A'), ref('B')],
  discriminator: { propertyName: 'kind', mapping },
  $defs: { A: object({ kind: text, a: int }), B: object({ kind: text, b: int }) },
});
const many = (last) => ({
  allOf: [...'abcdefgm'].map((name) => ({
    anyOf: [{ required: [name] }, object({ [name]: name === 'm' ? last : int })],
  })),
  type: 'object',
});

/** Two ways to write the same. */
export const SAME: [string, any, any][] = [
  ['descriptions and examples', text, { ...text, description: 'A name', examples: ['Ada'] }],
  ['a list of types, and a union', { type: ['string', 'null'] }, { oneOf: [nil, text] }],
  ['an enum, and constants', { enum: ['a', 'b'] }, { anyOf: [{ const: 'b' }, { const: 'a' }] }],
  ['a boolean, and its values', { type: 'boolean' }, { enum: [false, true] }],
  ['a range, and its values', { ...int, minimum: 1, maximum: 3 }, { enum: [1, 2, 3] }],
  [
    'whole bounds',
    { ...int, exclusiveMinimum: 0, exclusiveMaximum: 9.5 },
    { ...int, minimum: 1, maximum: 9 },
  ],
  [
    'the limits of an integer',
    { ...int, maximum: Number.MAX_SAFE_INTEGER },
    { ...int, format: 'int64' },
  ],
  ['int32', { ...int, minimum: -(2 ** 31), maximum: 2 ** 31 - 1 }, { ...int, format: 'int32' }],
  ['an integer, and a multiple of 1', int, { type: 'number', multipleOf: 1 }],
  ['rules that refuse nothing', text, { ...text, minLength: 0, pattern: '.*', format: 'password' }],
  ['base64', { ...text, format: 'byte' }, { ...text, contentEncoding: 'base64' }],
  ['a file', { ...text, format: 'binary' }, { contentMediaType: 'application/octet-stream' }],
  ['a renamed recursive component', tree('Tree', int), tree('Node', int)],
  [
    'recursion unrolled once',
    tree('Tree', int),
    { ...object({ value: int, children: list(ref('Tree')) }), $defs: tree('Tree', int).$defs },
  ],
  [
    'allOf, and its sum',
    { allOf: [object({ a: text }, ['a']), object({ a: { maxLength: 3 }, b: int })] },
    object({ b: int, a: { ...text, maxLength: 3 } }, ['a']),
  ],
  [
    'unevaluatedProperties',
    { allOf: [object({ a: text })], unevaluatedProperties: false },
    closed({ a: text }),
  ],
  [
    'the order of untagged objects',
    { anyOf: [object({ a: text }), object({ a: int })] },
    { anyOf: [object({ a: int }), object({ a: text })] },
  ],
  [
    'the order of overlapping branches',
    { oneOf: [object({ a: text }), object({ b: int })] },
    { oneOf: [object({ b: int }), object({ a: text })] },
  ],
  [
    'a union split by its tag',
    object({ kind: { enum: ['a', 'b'] } }, ['kind']),
    { oneOf: [tagged('a'), tagged('b')] },
  ],
  [
    'two ends of a tuple',
    list(false, { prefixItems: [int] }),
    { type: 'array', prefixItems: [int], maxItems: 1 },
  ],
  ['two ways to allow nothing', object({ a: false }), object({ a: { not: {} } })],
  ['the order of keys in a constant', { const: { a: 1, b: [2] } }, { enum: [{ b: [2], a: 1 }] }],
  [
    'rules that are not worked out',
    { not: text, if: int, then: { minimum: 1 } },
    { if: int, then: { minimum: 1 }, not: { ...ref('T') }, $defs: { T: text } },
  ],
  ['unions too many to multiply out', many(int), many(int)],
];

/** The second allows fewer values than the first. Each has what is said of it. */
export const NARROWER: [any, any, string][] = [
  [{ type: ['string', 'null'] }, text, 'no longer allows null'],
  [{}, { type: ['string', 'number', 'boolean', 'null'] }, 'no longer allows an array or an object'],
  [{ enum: ['a', 'b', 'c'] }, { enum: ['a'] }, 'no longer allows "b" or "c"'],
  [{ enum: [...'abcdefghijk'] }, { enum: ['k'] }, '"g" or 3 more'],
  [text, { enum: ['a', 'b'] }, 'no longer allows a string other than "a" or "b"'],
  [{ ...text, pattern: '^a' }, { enum: ['ab'] }, 'a string other than "ab"'],
  [{ ...int, minimum: 1, maximum: 3 }, { enum: [1, 2] }, 'no longer allows 3'],
  [{ enum: [[1], [2]] }, { const: [1] }, 'now has only the values [1], where it had [1] and [2]'],
  [{ type: 'array' }, { const: [] }, 'now has only the values []'],
  [{ type: 'number' }, int, 'is now an integer, where it was any number'],
  [{ ...int, multipleOf: 2 }, { ...int, multipleOf: 6 }, 'is now a multiple of 6'],
  [{ type: 'number', multipleOf: 0.1 }, { type: 'number', multipleOf: 0.3 }, 'a multiple of 0.3'],
  [
    { type: 'number', minimum: 0 },
    { type: 'number', exclusiveMinimum: 0 },
    'minimum of 0 (exclusive), where it had 0',
  ],
  [{ ...int, format: 'int64' }, { ...int, format: 'int32' }, 'now has a minimum of -2147483648'],
  [
    { ...text, maxLength: 9 },
    { ...text, maxLength: 5 },
    'now has a maxLength of 5, where it had 9',
  ],
  [text, { ...text, format: 'email' }, 'now has the format "email"'],
  [{ ...text, format: 'uri-reference' }, { ...text, format: 'uri' }, 'format "uri", where it had'],
  [text, { ...text, pattern: '^a' }, 'now has the pattern "^a"'],
  [{ ...text, format: 'binary' }, { contentMediaType: 'image/png' }, 'media type "image/png"'],
  [{ ...text, contentSchema: { type: 'number' } }, { ...text, contentSchema: int }, 'an integer'],
  [list(int), list(int, { minItems: 1 }), 'now has a minItems of 1'],
  [list(int), list(int, { uniqueItems: true }), 'no longer allows an item twice'],
  [list({ type: 'number' }), list(int), 'Each item of the request body is now an integer'],
  [list({}), list({}, { prefixItems: [{ type: ['string', 'array', 'object'] }] }), '"[0]"'],
  [
    object({ a: text }),
    object({ a: text }, ['a']),
    'The field "a" of the request body is now required',
  ],
  [object({}), object({}, ['a']), 'is now required'],
  [object({}, ['a']), object({ a: text }, ['a']), 'no longer allows a number'],
  [
    object({ a: text, b: text }),
    { ...object({ a: text, b: text }), dependentRequired: { a: ['b'] } },
    'is now required beside "a"',
  ],
  [{ type: 'object' }, { type: 'object', maxProperties: 2 }, 'maxProperties of 2'],
  [{ type: 'object' }, { type: 'object', additionalProperties: int }, 'Each unlisted field'],
  [{ type: 'object' }, { type: 'object', propertyNames: { maxLength: 2 } }, 'Each field name'],
  [
    { patternProperties: { '^x': { type: 'number' } } },
    { patternProperties: { '^x': int } },
    '/^x/',
  ],
  [
    { oneOf: [tagged('a'), tagged('b')] },
    tagged('a'),
    'no longer allows an object whose "kind" is "b"',
  ],
  [
    { anyOf: [object({ a: int }, ['a']), object({ b: int }, ['b'])] },
    object({ a: int }, ['a']),
    'no longer allows an object with "b"',
  ],
  [{ anyOf: [int, { ...text, format: 'date' }] }, int, 'a string of the format "date"'],
  [
    {
      anyOf: [
        { ...text, format: 'date' },
        { ...text, format: 'uuid' },
      ],
    },
    { ...text, format: 'uuid', maxLength: 40 },
    'maxLength of 40',
  ],
  [
    { oneOf: [tagged('a', { n: int }), tagged('b', { n: { type: 'number' } })] },
    { oneOf: [tagged('b', { n: int }), tagged('a', { n: int })] },
    'The field "n" of the request body, where "kind" is "b", is now an integer',
  ],
  [
    tree('Tree', { type: 'number' }),
    tree('Node', int),
    'The field "value" of the request body is now an integer',
  ],
  [pets({ lives: { type: 'number' } }), pets({ lives: int }), 'where "kind" is "Cat"'],
  [pets({}), pets({}, ['Cat']), 'an object whose "kind" is "Dog"'],
  [mapped({ a: 'A', b: 'B', bee: 'B' }), mapped({ a: 'A', b: 'B' }), 'no longer allows "bee"'],
];

/** Each has its level in a request and in a response, and what is said of it. */
export const OTHER: [any, any, string, string, string][] = [
  [text, int, 'breaking', 'breaking', 'now allows an integer in place of a string'],
  [{ enum: ['a', 'b'] }, { enum: ['a', 'c'] }, 'breaking', 'breaking', '"c" in place of "b"'],
  [{ ...text, format: 'date' }, { ...text, format: 'date-time' }, 'breaking', 'breaking', 'format'],
  [object({}), object({ a: int }), 'safe', 'safe', 'The field "a" of the request body was added'],
  [closed({}), closed({ a: int }, ['a']), 'breaking', 'safe', 'was added, and is required'],
  [
    object({ a: int }),
    object({}),
    'safe',
    'breaking',
    'The field "a" of the 200 response was removed',
  ],
  [closed({ a: int }), closed({}), 'breaking', 'breaking', 'was removed, and is refused'],
  [object({ a: int }), object({}, ['a']), 'breaking', 'breaking', 'is now required'],
  [object({}, ['a']), object({ a: {} }), 'safe', 'breaking', 'is now optional'],
  [
    object({ a: int }),
    { type: 'object', additionalProperties: text },
    'breaking',
    'breaking',
    'in place of',
  ],
  [object({}), object({ a: false }), 'breaking', 'safe', 'no longer allows'],
  [object({}), closed({}), 'breaking', 'safe', 'no longer allows unlisted fields'],
  [closed({}), object({}), 'safe', 'unknown', 'now allows unlisted fields'],
  [object({}), object({ id: { ...int, readOnly: true } }, ['id']), 'none', 'safe', 'was added'],
  [object({ pin: { ...int, writeOnly: true } }), object({}), 'safe', 'none', 'was removed'],
  [
    object({ a: int }),
    object({ a: { ...int, writeOnly: true } }),
    'none',
    'breaking',
    'was removed',
  ],
  [
    { ...int, default: 10 },
    { ...int, default: 20 },
    'unknown',
    'none',
    'the default 20, where it had 10',
  ],
  [
    { ...text, pattern: '^a' },
    { ...text, pattern: '^b' },
    'unknown',
    'unknown',
    'the pattern "^b", where it had "^a"',
  ],
  [text, { ...text, format: 'iban' }, 'unknown', 'safe', 'the format "iban"'],
  [{ const: 'a@b.c' }, { ...text, format: 'email' }, 'unknown', 'breaking', 'may not fit'],
  [{ ...text, format: 'email' }, { const: 'a@b.c' }, 'breaking', 'unknown', 'may not have allowed'],
  [text, { ...text, not: { const: 'a' } }, 'unknown', 'safe', 'now has a rule under "not"'],
  [
    list(int, { contains: { minimum: 1 } }),
    list(int, { contains: { minimum: 2 } }),
    'unknown',
    'unknown',
    'a change in a rule under "contains"',
  ],
  [{ dependentSchemas: { a: { required: ['b'] } } }, {}, 'safe', 'unknown', 'dependentSchemas'],
  [
    { type: 'object' },
    { type: 'object', patternProperties: { '^x': int } },
    'unknown',
    'unknown',
    'match "^x"',
  ],
  [
    { anyOf: [int, { type: 'number' }] },
    { oneOf: [int, { type: 'number' }] },
    'unknown',
    'safe',
    'may overlap',
  ],
  [
    { oneOf: [object({ a: int }), object({ b: int })] },
    { oneOf: [object({ a: int }), object({ b: int }), object({ c: int })] },
    'unknown',
    'breaking',
    'may overlap',
  ],
  [many({ type: 'number' }), many(int), 'breaking', 'unknown', 'a change in a rule under "anyOf"'],
];

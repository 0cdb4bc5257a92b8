import { ref } from '../support/spec.js';

/** The one name that a mutation adds as an optional field. */
const NEW_FIELD = 'fresh';
const NAMES = ['a', 'b', 'c'];
const NUMBERS = [-1, 0, 0.5, 1, 2, 3, 4, 6];
const STRINGS = ['', 'a', 'b', 'ab', 'abc', '12', '😀'];
const SCALARS = [...NUMBERS, ...STRINGS, true, false, null];

export function seeded(seed: number) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  const chance = (odds) => next() < odds;
  const pick = (items) => items[Math.floor(next() * items.length)];
  return { chance, pick, some: (items, odds = 0.5) => items.filter(() => chance(odds)) };
}

type Random = ReturnType<typeof seeded>;

/** For each type, its keywords, and how to make a value for each. */
function keywordsFor(random: Random, depth: number) {
  const { pick, some } = random;
  const inner = () => schemaOf(random, depth - 1, true);
  const size = () => pick([0, 1, 2, 3]);
  const bound = () => pick(NUMBERS);
  const number = {
    minimum: bound,
    maximum: bound,
    exclusiveMinimum: bound,
    exclusiveMaximum: bound,
    multipleOf: () => pick([0.5, 2, 3]),
  };
  return {
    number,
    integer: number,
    boolean: {},
    null: {},
    string: { minLength: size, maxLength: size, pattern: () => pick(['^a', 'b$', '^\\d+$']) },
    array: {
      items: () => pick([inner(), inner(), false]),
      prefixItems: () => [inner(), ...some([inner()])],
      minItems: size,
      maxItems: size,
      uniqueItems: () => true,
      contains: inner,
    },
    object: {
      required: () => some(NAMES, 0.4),
      additionalProperties: () => pick([false, false, inner()]),
      minProperties: size,
      maxProperties: size,
      propertyNames: () => ({ enum: [pick(NAMES), pick(['kind', 'z'])] }),
      patternProperties: () => ({ [pick(['^a', '^z'])]: inner() }),
      dependentRequired: () => ({ [pick(NAMES)]: [pick(NAMES)] }),
    },
  };
}

function typed(random: Random, depth: number, type: string) {
  const schema: any = { type };
  if (type === 'array') schema.items = schemaOf(random, depth - 1, true);
  if (type === 'object') {
    const names = random.some(NAMES, 0.7);
    schema.properties = Object.fromEntries(
      names.map((name) => [name, schemaOf(random, depth - 1, true)]),
    );
    schema.required = random.some(names);
  }
  for (const [keyword, make] of random.some(Object.entries(keywordsFor(random, depth)[type]), 0.15))
    schema[keyword] = make();
  return schema;
}

/** A reference stands only inside an object or an array, where recursion ends with the value. */
function schemaOf(random: Random, depth: number, mayRefer = false) {
  const { pick, some, chance } = random;
  if (mayRefer && chance(0.15)) return ref('Shared');
  const part = () => schemaOf(random, depth - 1, mayRefer);
  const variant = (kind) => {
    const { properties, required, ...rest } = typed(random, depth - 1, 'object');
    return {
      ...rest,
      properties: { ...properties, kind: { const: kind } },
      required: [...required, 'kind'],
    };
  };
  const leaves = [
    ...['string', 'number', 'integer', 'boolean'].map((type) => () => typed(random, 0, type)),
    () => ({ enum: [...new Set([pick(SCALARS), ...some(SCALARS, 0.15)])] }),
    () => ({ ...typed(random, 0, 'string'), type: ['string', 'null'] }),
  ];
  const branches = [
    ...['object', 'object', 'object', 'array'].map((type) => () => typed(random, depth, type)),
    () => ({ [pick(['anyOf', 'anyOf', 'oneOf'])]: [part(), part()] }),
    () => ({ oneOf: [variant('a'), variant('b')] }),
    () => ({ allOf: [typed(random, depth - 1, 'object'), typed(random, depth - 1, 'object')] }),
    () => pick([{ not: part() }, { if: part(), then: part() }, {}]),
  ];
  return pick(depth > 0 && chance(0.75) ? branches : leaves)();
}

export function randomSchema(random: Random) {
  return { ...schemaOf(random, 2), $defs: { Shared: schemaOf(random, 1) } };
}

function* nodesIn(schema) {
  if (typeof schema !== 'object') return;
  yield schema;
  const { properties = {}, $defs = {}, patternProperties = {} } = schema;
  const keywords = 'items prefixItems additionalProperties contains anyOf oneOf allOf not if then';
  const children = [
    ...[properties, $defs, patternProperties].flatMap(Object.values),
    ...keywords.split(' ').flatMap((keyword) => schema[keyword] ?? []),
  ];
  for (const child of children) yield* nodesIn(child);
}

function mutateNode(node, random: Random) {
  const { pick } = random;
  const { $defs, ...own } = node;
  const become = (other) => {
    for (const key of Object.keys(own)) delete node[key];
    Object.assign(node, other);
  };
  const keywords = Object.entries<any>(keywordsFor(random, 1)[[node.type].flat()[0]] ?? {});
  const union = ['anyOf', 'oneOf', 'allOf'].find((keyword) => node[keyword]);
  const fresh = () => schemaOf(random, 1);
  const ways = [
    () => become(fresh()),
    () => become({ [pick(['anyOf', 'oneOf', 'allOf'])]: [own, fresh()] }),
    () => delete node[pick(Object.keys(own))],
    ...keywords.map(
      ([keyword, make]) =>
        () =>
          (node[keyword] = make()),
    ),
    node.enum && (() => (node.enum = [...new Set([...node.enum, pick(SCALARS)])])),
    node.enum && (() => (node.enum = [node.enum[0], ...random.some(node.enum.slice(1))])),
    node.type && (() => (node.type = pick(['number', 'integer', 'string', ['string', 'null']]))),
    node.properties && (() => delete node.properties[pick(NAMES)]),
    node.properties && (() => (node.properties[NEW_FIELD] = fresh())),
    union && (() => node[union].push(fresh())),
    union && (() => (node[union] = node[union].slice(-1))),
    node.anyOf && (() => become({ oneOf: node.anyOf })),
  ];
  pick(ways.filter(Boolean))();
}

export function mutate(schema, random: Random) {
  const copy = structuredClone(schema);
  do mutateNode(random.pick([copy, ...nodesIn(copy)]), random);
  while (random.chance(0.25));
  return copy;
}

/** A value that is likely to fit. The judge decides whether it does. */
export function sample(root, random: Random) {
  const { pick, some, chance } = random;
  function of(schema, depth) {
    if (typeof schema !== 'object' || depth > 4 || chance(0.03)) return pick([...SCALARS, [], {}]);
    if (schema.$ref) return of(root.$defs.Shared, depth + 1);
    if (schema.const) return schema.const;
    if (schema.enum) return pick(schema.enum);
    if (schema.anyOf ?? schema.oneOf) return of(pick(schema.anyOf ?? schema.oneOf), depth);
    if (schema.allOf) {
      const parts = schema.allOf.map((part) => of(part, depth));
      return parts.every((part) => part?.constructor === Object)
        ? Object.assign({}, ...parts)
        : pick(parts);
    }
    const type = pick([schema.type ?? ['object', 'array', 'string', 'number']].flat());
    if (type === 'array') {
      const item = (_, at) => of(schema.prefixItems?.[at] ?? schema.items, depth + 1);
      return Array.from({ length: pick([0, 1, 1, 2, 3, 4]) }, item);
    }
    if (type !== 'object')
      return pick({ string: STRINGS, boolean: [true, false], null: [null] }[type] ?? NUMBERS);
    const { properties = {}, required = [], additionalProperties } = schema;
    const names = [
      ...some(required, 0.95),
      ...some(Object.keys(properties)),
      ...some([...NAMES, 'z'], 0.08),
    ];
    return Object.fromEntries(
      names.map((name) => [name, of(properties[name] ?? additionalProperties, depth + 1)]),
    );
  }
  return of(root, 0);
}

export function withoutNewFields(value) {
  return JSON.parse(JSON.stringify(value, (key, item) => (key === NEW_FIELD ? undefined : item)));
}

import type { JsonSchema } from '../schema/types.js';
import type { Test } from './runtime/plan.js';
import {
  asSchema,
  factOf,
  fieldsOf,
  is,
  listOf,
  mayBe,
  nativeOf,
  restOf,
  valuesOf,
  type Schemas,
  type Variant,
} from './schemas.js';

const MAX_DEPTH = 3;
const ABSENT = 'undefined';
const PATTERNS = {
  date: '"[-+]?\\d{4,}-\\d\\d-\\d\\dT[\\d:]{8}\\.\\d{3}Z"',
  bigint: '"-?\\d+"',
  string: '"[^]*',
  number: '[-\\d].*',
  integer: '[-\\d].*',
  boolean: 'true|false',
  null: 'null',
  array: '\\[',
  object: '\\{',
};

function patternsOf(variant: Variant): string[] {
  const values = factOf(variant, valuesOf);
  if (values?.every((value) => value === null || typeof value !== 'object'))
    return values.map((value) => JSON.stringify(value).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const text = factOf(variant, nativeOf) ?? 'string';
  return (['string', 'number', 'integer', 'boolean', 'null', 'array', 'object'] as const)
    .filter((type) => mayBe(variant, type))
    .map((type) => PATTERNS[type === 'string' ? text : type]);
}

function testFor(path: string[], patterns: string[]): Test {
  return [path, `^(${[...new Set(patterns)].join('|')})$`];
}

function isRequired(variant: Variant, name: string): boolean {
  return variant.some(({ required }) => required?.includes(name));
}

/** An object's fields, or a list's first items. */
function membersOf(variant: Variant): Map<string, JsonSchema> {
  return new Map(
    variant.flatMap((part): [string, JsonSchema][] => {
      if (!is(variant, 'array')) return fieldsOf(part);
      const items = [...listOf(part.prefixItems), ...(part.items ? [asSchema(part.items)] : [])];
      return items.map((item, at) => [`${at}`, item]);
    }),
  );
}

/** A field whose values no rival has. */
function tagTest(schemas: Schemas, variant: Variant, rivals: Variant[]): Test | undefined {
  const tagsOf = (owner: Variant, name: string): unknown[] | undefined => {
    const field = isRequired(owner, name) ? schemas.at(owner, [name]) : undefined;
    const [only, ...others] = field ? schemas.variantsOf(field) : [];
    return only && others.length === 0 ? factOf(only, valuesOf) : undefined;
  };
  for (const name of membersOf(variant).keys()) {
    const tags = tagsOf(variant, name);
    const differs = (rival: Variant): boolean | undefined =>
      tagsOf(rival, name)?.every((tag) => !tags!.includes(tag));
    if (tags && rivals.every(differs)) return testFor([name], patternsOf([{ enum: tags }]));
  }
  return undefined;
}

/** The tests that all values of a union's member pass, and as few of its rivals' as can be. */
export function tellApart(schemas: Schemas, member: Variant, others: Variant[]): Test[] {
  function testsAt(path: string[], own: Variant[], rivals: Variant[], mayLack: boolean): Test[] {
    const tests = [testFor(path, [...own.flatMap(patternsOf), ...(mayLack ? [ABSENT] : [])])];
    const [nested, ...more] = own.filter((one) => mayBe(one, 'object') || mayBe(one, 'array'));
    if (!nested || more.length > 0 || path.length === MAX_DEPTH) return tests;
    const members = membersOf(nested);
    const theirs = rivals.map(membersOf);
    for (const [name, schema] of members) {
      const isOptional = mayLack || own.length > 1 || !isRequired(nested, name);
      const inner = theirs.flatMap((fields) =>
        fields.has(name) ? schemas.variantsOf(fields.get(name)!) : [],
      );
      // A field that no rival has is telling by being there, whatever it holds.
      if (inner.length === 0 && !isOptional) tests.push([[...path, name], `^(?!${ABSENT})`]);
      if (inner.length > 0)
        tests.push(...testsAt([...path, name], schemas.variantsOf(schema), inner, isOptional));
    }
    // Results are stripped, so a field that only a rival lists speaks for the rival.
    if (!is(nested, 'object') || nested.some((part) => restOf(part).length > 0)) return tests;
    const foreign = new Set(theirs.flatMap((fields) => [...fields.keys()]));
    for (const name of foreign)
      if (!members.has(name)) tests.push(testFor([...path, name], [ABSENT]));
    return tests;
  }

  const objects = others.filter((other) => mayBe(other, 'object'));
  const tag = tagTest(schemas, member, objects);
  return tag ? [tag] : testsAt([], [member], others, false);
}

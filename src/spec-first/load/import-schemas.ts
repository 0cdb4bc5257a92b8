import { isDeepStrictEqual } from 'node:util';
import { mapValues, subschemaKind } from '../../schema/map-schema.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject, suggest } from '../../startup/check-options.js';
import { faultsInKeywords } from '../check/meta-schema.js';
import { Definitions } from './definitions.js';
import { DynamicScopes, type Scope } from './dynamic-scope.js';
import type { Faults, Reach } from './faults.js';
import { flattenRepeats } from './flatten-repeats.js';
import {
  describePlace,
  emptyReference,
  inside,
  specError,
  type Located,
  type Place,
} from './place.js';
import type { Reading } from './read-version.js';
import { countsBesideRef, KNOWN_KEYWORDS, roleOf } from '../check/schema-keywords.js';
import { upgradePattern } from './upgrade-pattern.js';
import { applyNullable, upgradeKeywords } from './upgrade-schema.js';

/** The way by which a schema was reached. */
interface Way {
  reach: Reach | undefined;
  scope: Scope;
}

const KNOWN_DIALECT = /^https?:\/\/(json-schema\.org|spec\.openapis\.org)\//;
const REFERRING = ['$ref', '$dynamicRef', '$recursiveRef'];

function isSchema(value: unknown): boolean {
  return isObject(value) || typeof value === 'boolean';
}

function mayBeRounded(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

/** Turns a file's schemas into 3.1 ones, and the target of each reference into a named definition. */
export class SchemaImporter {
  readonly definitions: Definitions;
  readonly #scopes: DynamicScopes;
  readonly #fixes = new Map<string, string>();

  constructor(
    private readonly reading: Reading,
    private readonly faults: Faults,
  ) {
    this.#scopes = new DynamicScopes(reading.source);
    this.definitions = new Definitions(reading.source, this.#scopes, faults);
  }

  convert(schema: Located, reach: Reach | undefined, outer = this.#scopes.outermost): JsonSchema {
    return this.#visit(schema, { reach, scope: this.#scopes.enter(outer, schema) });
  }

  finish(): Record<string, JsonSchema> {
    return this.definitions.finish((schema, reach, scope) => this.convert(schema, reach, scope));
  }

  #visit(given: Located, outer: Way): JsonSchema {
    const { value, place } = this.reading.original(given);
    if (typeof value === 'boolean') return value as unknown as JsonSchema;
    if (!isObject(value)) {
      this.faults.add(specError(place, 'this must be a schema. Write an object.'), outer.reach);
      return {};
    }
    const way = value.$id ? { ...outer, scope: this.#scopes.enter(outer.scope, given) } : outer;
    const copy: JsonSchema = {};
    const references: JsonSchema[] = [];
    for (const [keyword, child] of Object.entries(value)) {
      if (!this.#counts(keyword, value, place)) continue;
      const own = roleOf(keyword) === 'decides' ? way : { ...way, reach: undefined };
      this.faults.attempt(() => {
        const held = { value: child, place: inside(place, keyword) };
        const target = this.#targetOf(keyword, held, place, way.scope);
        if (target) references.push({ $ref: this.definitions.refer(target, way.scope, way.reach) });
        else copy[keyword] = this.#keyword(keyword, held, own);
      }, own.reach);
    }
    if (this.reading.version === '2.0') copy.nullable ??= copy['x-nullable'];
    const schema = this.#withoutFaults(upgradeKeywords(copy), place, way.reach);
    const [first, ...more] = references;
    if (more.length > 0) schema.allOf = [...((schema.allOf as JsonSchema[]) ?? []), ...more];
    return applyNullable({ ...first, ...schema });
  }

  /** Whether a keyword is kept. One that may have been meant as a check is not ignored in silence. */
  #counts(keyword: string, schema: JsonSchema, place: Place): boolean {
    const role = roleOf(keyword);
    const value = schema[keyword];
    const warn = (problem: string): void => this.faults.add(`${describePlace(place)}: ${problem}`);
    if (keyword === '$schema' && !KNOWN_DIALECT.test(`${value}`))
      warn(
        `the dialect ${value} is not known, so this is read as JSON Schema 2020-12. Check that it may be.`,
      );
    if (role === 'locates' || value === undefined || keyword === '__proto__') return false;
    if (this.reading.isBefore31 && typeof schema.$ref === 'string' && !countsBesideRef(keyword)) {
      if (role === 'decides' && !this.#repeatsTarget(keyword, schema, place))
        warn(
          `before OpenAPI 3.1, "${keyword}" is ignored beside a $ref. Put the $ref in an allOf.`,
        );
      return false;
    }
    if (keyword === 'required' && value === true)
      warn(`"required: true" is ignored in a schema. List the field in its object's required.`);
    if (keyword === 'nullable' && typeof value !== 'boolean')
      warn('"nullable" is ignored unless it is true or false. Mend it.');
    if ((keyword === 'enum' || keyword === 'const') && [value].flat().some(mayBeRounded))
      warn(
        `"${keyword}" holds an integer past 2^53, which is rounded, so its neighbours pass too. Describe it as a string.`,
      );
    if (!role) warn(`"${keyword}" is no schema keyword, and checks nothing. ${this.#fix(keyword)}`);
    return true;
  }

  #repeatsTarget(keyword: string, schema: JsonSchema, place: Place): boolean {
    const target = this.faults.attempt(() => this.reading.resolve({ value: schema, place }));
    return isDeepStrictEqual(Object(target?.value)[keyword], schema[keyword]);
  }

  #fix(keyword: string): string {
    const fix = this.#fixes.get(keyword) ?? suggest(keyword, KNOWN_KEYWORDS);
    this.#fixes.set(keyword, fix);
    return fix.startsWith('Did you mean') ? fix : 'Remove it, or start it with "x-".';
  }

  /** The schema that a keyword refers to, if it does. */
  #targetOf(keyword: string, held: Located, from: Place, scope: Scope): Located | undefined {
    const { value } = held;
    if (keyword === 'properties' && isObject(value) && typeof value.$ref === 'string') {
      // It should lead to fields, but may lead to a whole schema that has them.
      const target = this.reading.source.follow(value.$ref, held.place);
      const { properties, allOf, ...others } = Object(target.value);
      const isWhole = Array.isArray(allOf) || (properties && !Object.values(others).some(isSchema));
      const isTyped = typeof others.type === 'string';
      return (isWhole || isTyped) && Object.keys(value).length === 1 ? target : undefined;
    }
    if (!REFERRING.includes(keyword)) return undefined;
    if (typeof value !== 'string') throw emptyReference(from);
    if (keyword === '$ref') return this.reading.source.follow(value, from);
    return keyword === '$dynamicRef'
      ? this.#scopes.dynamicTarget(value, from, scope)
      : this.#scopes.recursiveTarget(value, from, scope);
  }

  #keyword(keyword: string, held: Located, way: Way): unknown {
    const { value, place } = held;
    const kind = keyword === 'dependencies' ? 'named' : subschemaKind(keyword);
    const isList = /Of$|^prefixItems$/.test(keyword);
    const holdsData = /^(const|default|examples?|x-.*)$/.test(keyword) || !roleOf(keyword);
    const ref = isObject(value) && !holdsData && (kind !== 'nested' || isList) && value.$ref;
    if (typeof ref === 'string') return this.#borrowed(keyword, held, way);
    if (keyword === 'discriminator') return this.#discriminator(held, way);
    if (keyword === 'pattern' && typeof value === 'string') return this.#pattern(value, place);
    const visit = (item: unknown, step: string | number): JsonSchema =>
      this.#visit({ value: item, place: inside(place, step) }, way);
    if (kind === 'nested' && Array.isArray(value)) return value.map(visit);
    if (kind === 'nested' && isSchema(value) && !isList) return this.#visit(held, way);
    if (kind !== 'named' || !isObject(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [
        keyword === 'patternProperties' ? this.#pattern(name, place) : name,
        keyword === 'dependencies' && Array.isArray(item) ? item : visit(item, name),
      ]),
    );
  }

  /** Bundlers take a `$ref` for any value, such as an `enum` or all the `properties`, so files hold them. */
  #borrowed(keyword: string, { value, place }: Located, way: Way): unknown {
    const { $ref, ...beside } = value as JsonSchema;
    const target = this.reading.resolve({ value: { $ref }, place });
    const copy = this.#keyword(keyword, target, way);
    if (subschemaKind(keyword) !== 'named' || !isObject(copy)) return copy;
    return { ...copy, ...(this.#keyword(keyword, { value: beside, place }, way) as object) };
  }

  #pattern(written: string, place: Place): string {
    const { pattern, fault } = upgradePattern(written);
    const problem = `JavaScript ${fault === 'refused' ? 'cannot read' : 'may misread'} the pattern ${written}. Write it as JavaScript reads it.`;
    if (fault === 'refused') throw specError(place, problem);
    if (fault) this.faults.add(`${describePlace(place)}: ${problem}`);
    return flattenRepeats(pattern);
  }

  #discriminator({ value, place }: Located, { scope }: Way): unknown {
    const isName = typeof value === 'string' && this.reading.version === '2.0';
    const given = isName ? { propertyName: value } : value;
    if (!isObject(given) || typeof given.propertyName !== 'string')
      throw specError(place, 'this discriminator has no propertyName, and is ignored. Add one.');
    const { definitions, faults, reading } = this;
    const refer = (target: unknown): string | undefined =>
      definitions.component(`${target}`) ??
      faults.attempt(() =>
        definitions.refer(reading.source.follow(`${target}`, inside(place, 'mapping')), scope),
      );
    const mapped = Object.entries(mapValues(Object(given.mapping), refer)).filter(([, to]) => to);
    return {
      ...given,
      ...('mapping' in given && { mapping: Object.fromEntries(mapped) }),
      ...('defaultMapping' in given && { defaultMapping: refer(given.defaultMapping) }),
    };
  }

  #withoutFaults(schema: JsonSchema, place: Place, reach: Reach | undefined): JsonSchema {
    for (const { keyword, message } of faultsInKeywords(schema)) {
      const fault = specError(inside(place, keyword), `${message}. Mend the schema.`);
      this.faults.add(fault, roleOf(keyword) === 'decides' ? reach : undefined);
      delete schema[keyword];
    }
    return schema;
  }
}

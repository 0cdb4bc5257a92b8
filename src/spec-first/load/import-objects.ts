import { copyObject } from '../../openapi/copy-object.js';
import { GRAMMAR } from '../../openapi/grammar.js';
import { complete, faultOf } from '../../openapi/rules.js';
import { isObject, suggest } from '../../startup/check-options.js';
import { Reach, type Faults } from './faults.js';
import type { SchemaImporter } from './import-schemas.js';
import { GRAMMAR_32, lower } from './later-fields.js';
import {
  childOf,
  describePlace,
  emptyReference,
  entriesOf,
  keyOf,
  specError,
  type Located,
  type Place,
} from './place.js';
import type { Reading } from './read-version.js';

type Plain = Record<string, unknown>;

/** The fields by which a request or a result is checked. A fault in any other costs only that field. */
const CHECKING: Readonly<Record<string, readonly string[]>> = {
  pathItem: ['parameters'],
  operation: ['parameters', 'requestBody', 'responses', 'security'],
  parameter: ['name', 'in', 'required', 'style', 'explode', 'schema', 'content'],
  requestBody: ['required', 'content'],
  mediaType: ['schema', 'encoding'],
  encoding: ['style', 'explode'],
  response: ['content'],
};

/** Each of these has a check of its own, and stays listed whatever is wrong with it. */
const CHECKED = ['pathItem', 'operation', 'response'];

/** Mends the slips that real files have, and that leave no doubt about what was meant. */
function forgive(kind: string, object: Plain): void {
  if ('examples' in object) delete object.example;
  if ('content' in object) delete object.schema;
  if ('value' in object) delete object.externalValue;
  if ('identifier' in object) delete object.url;
  if (GRAMMAR[kind]!.scopes) object.scopes ??= {};
}

function toScalar(type: string, { value, place }: Located): unknown {
  const isPlain = typeof value !== 'object' || value === null;
  if (type === 'boolean') {
    if (isPlain && /^(true|false)$/.test(`${value}`)) return `${value}` === 'true';
    throw specError(place, 'this must be true or false. Mend it.');
  }
  if (!isPlain) throw specError(place, 'this must be text. Mend it.');
  const text = `${value ?? ''}`;
  return type === 'url'
    ? copyObject(type, text, { where: describePlace(place), name: 'this' })
    : text;
}

/** Copies the OpenAPI objects of a file as valid 3.1, with each reference outside a schema written out. */
export class ObjectImporter {
  /** The check of each path item, operation and response. */
  readonly reaches = new WeakMap<object, Reach>();
  readonly #grammar: typeof GRAMMAR;
  /** The references that are being followed. A callback can hold itself. */
  readonly #following = new Set<string>();

  constructor(
    private readonly reading: Reading,
    private readonly schemas: SchemaImporter,
    private readonly faults: Faults,
  ) {
    this.#grammar = reading.version === '3.2' ? GRAMMAR_32 : GRAMMAR;
  }

  /** Gives nothing for a value that cannot be read. `outer` is the check that it is part of. */
  read<Copy>(type: string, given: Located, outer?: Reach): Copy | undefined {
    const reach = CHECKED.includes(type) ? new Reach() : outer;
    const copy = this.faults.attempt(() => this.#visit(type, given, reach), reach);
    if (reach === outer) return copy as Copy | undefined;
    const listed = copy ?? {};
    this.reaches.set(listed, reach!);
    return listed as Copy;
  }

  /** A stray key is only dropped, unless it may be a misspelt `security`, which would leave a route open. */
  checkStrayKey(type: string, key: string, place: Place, reach: Reach | undefined): void {
    if (Object.hasOwn(this.#grammar[type]!, key)) return;
    const fix = suggest(key, Object.keys(this.#grammar[type]!));
    if (fix.includes('"security"'))
      return this.faults.add(specError(place, `"${key}" is no OpenAPI field. ${fix}`), reach);
    this.faults.add(
      `${describePlace(place)}: "${key}" is no OpenAPI field here, and is ignored. ${fix}`,
    );
  }

  #visit(type: string, given: Located, reach: Reach | undefined): unknown {
    const located = this.reading.original(given);
    const { value, place } = located;
    if (type === 'any') return value;
    if (type === 'schema') return this.schemas.convert(located, reach);
    if (isObject(value) && value.$ref === null) throw emptyReference(place);
    if (isObject(value) && typeof value.$ref === 'string')
      return this.#follow(type, value.$ref, located, reach);
    if (type === 'string' || type === 'url' || type === 'boolean') return toScalar(type, located);
    // YAML reads a key with nothing after it as null.
    const isEmpty = value === null || value === undefined;
    if (type.endsWith('[]')) {
      if (!isEmpty && !Array.isArray(value))
        throw specError(place, 'this must be a list. Mend it.');
      return entriesOf(located)
        .map(([, item]) => this.read(type.slice(0, -2), item, reach))
        .filter((item) => item !== undefined);
    }
    if (!isEmpty && !isObject(value)) throw specError(place, 'this must be an object. Mend it.');
    return type.endsWith('{}')
      ? this.#map(type.slice(0, -2), located, reach)
      : this.#fields(type, located, reach);
  }

  #follow(type: string, ref: string, { value, place }: Located, reach: Reach | undefined): unknown {
    const key = keyOf(place);
    if (this.#following.has(key))
      throw specError(place, 'its $ref leads in a circle. Define its target.', 'SPEC_REF_DANGLING');
    this.#following.add(key);
    try {
      const copy = this.#visit(type, this.reading.source.follow(ref, place), reach) as Plain;
      const { $ref, ...beside } = value as Plain;
      if (type === 'pathItem')
        return { ...copy, ...this.#fields(type, { value: beside, place }, reach) };
      const described = typeof beside.description === 'string' && GRAMMAR[type]?.description;
      return described ? { ...copy, description: beside.description } : copy;
    } finally {
      this.#following.delete(key);
    }
  }

  #map(type: string, map: Located, reach: Reach | undefined): Plain {
    const entries = entriesOf(map).flatMap(([written, item]) => {
      if (['response', 'pathItem'].includes(type) && written.startsWith('x-')) return [];
      const key = type === 'response' ? written.replace(/xx$/i, 'XX') : written;
      const fault = type === 'response' && faultOf('operation', { responses: { [key]: {} } });
      if (fault) {
        const error = specError(map.place, `this operation ${fault}.`);
        this.faults.add(error, key.startsWith('2') ? reach : undefined);
      }
      const copy = fault ? undefined : this.read(type, item, reach);
      return copy === undefined ? [] : [[key, copy]];
    });
    return Object.fromEntries(entries);
  }

  #fields(type: string, object: Located, reach: Reach | undefined): Plain {
    const fields = this.#grammar[type]!;
    const given: Plain = {};
    for (const [key, field] of entriesOf(object)) {
      const isKnown = key.startsWith('x-') || Object.hasOwn(fields, key);
      const fieldType = isKnown && (fields[key]?.replace('!', '') ?? 'any');
      if (!fieldType) this.checkStrayKey(type, key, object.place, reach);
      if (!fieldType || (field.value === null && fieldType !== 'any')) continue;
      const own = CHECKING[type]?.includes(key) ? reach : undefined;
      // An object falls with a field that it requires.
      const copy = fields[key]?.startsWith('!')
        ? this.#visit(fieldType, field, own)
        : this.read(fieldType, key === 'example' ? this.#example(field) : field, own);
      if (copy !== undefined) given[key] = copy;
    }
    const copy = fields === GRAMMAR[type] ? given : lower(type, given);
    forgive(type, copy);
    const missing = Object.keys(fields).find(
      (key) => fields[key]!.startsWith('!') && !(key in copy),
    );
    const fault = missing ? `has no ${missing}. Add one` : faultOf(type, copy);
    if (fault) throw specError(object.place, `this ${type} ${fault}.`);
    return type === 'securityScheme' ? complete(type, copy, '') : copy;
  }

  /** An example is data, but one that is nothing but a reference to the file's examples means that one. */
  #example(example: Located): Located {
    const { $ref, ...beside } = Object(example.value);
    const isBorrowed = typeof $ref === 'string' && $ref.startsWith('#/components/examples/');
    if (!isBorrowed || Object.keys(beside).length > 0) return example;
    const target = this.faults.attempt(() => this.reading.source.follow($ref, example.place));
    return target?.place.pointer.split('/').length === 4
      ? childOf(target, 'value')
      : (target ?? example);
  }
}

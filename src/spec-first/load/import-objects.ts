import { GRAMMAR } from '../../openapi/grammar.js';
import { complete, faultOf } from '../../openapi/rules.js';
import { isObject, suggest } from '../../startup/check-options.js';
import { checkReference, holdsReference, type SchemaImporter } from './import-schemas.js';
import { describePlace, inside, specError, type Place } from './place.js';
import type { Located, Source } from './references.js';

export interface ImportContext {
  source: Source;
  schemas: SchemaImporter;
  warn(message: string): void;
}

type Plain = Record<string, unknown>;

/** Callbacks can hold themselves, and a reference can lead in a circle. */
const MAX_REFERENCES = 32;

/** Mends the slips that real files have, and that leave no doubt about what was meant. */
function forgive(kind: string, object: Plain): void {
  if ('examples' in object) delete object.example;
  if ('content' in object) delete object.schema;
  if ('value' in object) delete object.externalValue;
  if ('identifier' in object) delete object.url;
  if (GRAMMAR[kind]!.scopes) object.scopes ??= {};
}

/** Copies an OpenAPI object of a file as valid 3.1, with each reference outside a schema written out. */
export function importObject<Copy>(
  kind: string,
  start: Located,
  { source, schemas, warn }: ImportContext,
): Copy {
  function importFields(type: string, value: Plain, place: Place, hops: number): Plain {
    const fields = GRAMMAR[type]!;
    const copy: Plain = {};
    for (const [key, field] of Object.entries(value)) {
      const fieldType = key.startsWith('x-')
        ? 'any'
        : Object.hasOwn(fields, key) && fields[key]!.replace('!', '');
      if (fieldType) {
        const dropped = fieldType === 'any' ? holdsReference(field) : field === null;
        if (!dropped) copy[key] = visit(fieldType, field, inside(place, key), hops);
        continue;
      }
      checkStrayKey(key, Object.keys(fields), place, warn);
    }
    forgive(type, copy);
    const missing = Object.keys(fields).find(
      (key) => fields[key]!.startsWith('!') && !(key in copy),
    );
    const fault = missing ? `has no ${missing}. Add one` : faultOf(type, copy);
    if (fault) throw specError(place, `this ${type} ${fault}.`);
    return type === 'securityScheme' ? complete(type, copy, '') : copy;
  }

  function visit(type: string, value: unknown, place: Place, hops: number): unknown {
    const refuse = (expected: string): Error =>
      specError(place, `this must be ${expected}. Mend it.`);
    if (type === 'any') return value;
    if (type === 'schema') return schemas.convert(value, place);
    if (isObject(value)) checkReference(value, place);
    if (isObject(value) && typeof value.$ref === 'string') {
      if (hops === MAX_REFERENCES)
        throw specError(
          place,
          'its $ref leads in a circle. Define its target.',
          'SPEC_REF_DANGLING',
        );
      const { $ref, ...beside } = value;
      const target = source.follow($ref, place);
      const copy = visit(type, target.value, target.place, hops + 1);
      if (type === 'pathItem')
        return { ...(copy as Plain), ...importFields(type, beside, place, hops) };
      const described = typeof beside.description === 'string' && GRAMMAR[type]?.description;
      return described ? { ...(copy as Plain), description: beside.description } : copy;
    }
    if (type === 'string' || type === 'url') {
      if (typeof value === 'object' && value !== null) throw refuse('text');
      return `${value ?? ''}`;
    }
    if (type === 'boolean') {
      if (!/^(true|false)$/.test(`${value}`)) throw refuse('true or false');
      return `${value}` === 'true';
    }
    const inner = type.slice(0, -2);
    if (type.endsWith('[]')) {
      // YAML reads a key with nothing after it as null.
      if (value === null || value === undefined) return [];
      if (!Array.isArray(value)) throw refuse('a list');
      return value.map((item, index) => visit(inner, item, inside(place, index), hops));
    }
    const object = value ?? {};
    if (!isObject(object)) throw refuse('an object');
    if (!type.endsWith('{}')) return importFields(type, object, place, hops);
    const extensible = ['response', 'pathItem'].includes(inner);
    return Object.fromEntries(
      Object.entries(object)
        .filter(([key]) => !(extensible && key.startsWith('x-')))
        .map(([key, item]) => [
          inner === 'response' ? key.replace(/xx$/i, 'XX') : key,
          visit(inner, item, inside(place, key), hops),
        ]),
    );
  }

  return visit(kind, start.value, start.place, 0) as Copy;
}

/** A stray key is only dropped, unless it may be a misspelt `security`, which would leave a route open. */
export function checkStrayKey(
  key: string,
  known: string[],
  place: Place,
  warn: ImportContext['warn'],
): void {
  const fix = suggest(key, known);
  if (fix.includes('"security"')) throw specError(place, `"${key}" is no OpenAPI field. ${fix}`);
  warn(`${describePlace(place)}: "${key}" is no OpenAPI field here, and is ignored. ${fix}`);
}

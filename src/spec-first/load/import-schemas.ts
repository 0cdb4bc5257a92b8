import { basename, extname } from 'node:path';
import { COMPONENT_PREFIX, componentName } from '../../schema/hoist.js';
import { mapValues, subschemaKind } from '../../schema/map-schema.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { faultInPattern, faultInSchema } from '../check/ajv.js';
import { inside, specError, type Place } from './place.js';
import type { Located, Source } from './references.js';
import { trimSchema, upgradeSchema } from './upgrade-schema.js';

/** Free-form data with a `$ref` in it would read as a broken reference in the served document. */
export function holdsReference(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return (
    typeof Reflect.get(value, '$ref') === 'string' || Object.values(value).some(holdsReference)
  );
}

/** YAML reads what follows an unquoted `#` as a comment. */
export function checkReference(node: Record<string, unknown>, place: Place): void {
  if (node.$ref !== null) return;
  throw specError(place, `its $ref is empty. In YAML, quote it: $ref: '#/…'.`, 'SPEC_REF_DANGLING');
}

/** The faults that JSON Schema's own schema lets through, and that no validator can compile. */
function checkKeywords(schema: Record<string, unknown>, place: Place): void {
  checkReference(schema, place);
  const patterns = {
    pattern: [schema.pattern],
    patternProperties: Object.keys(schema.patternProperties ?? {}),
  };
  for (const [keyword, list] of Object.entries(patterns)) {
    for (const pattern of list) {
      const fault = typeof pattern === 'string' && faultInPattern(pattern);
      if (fault)
        throw specError(inside(place, keyword), `${fault}. Write it as JavaScript reads it.`);
    }
  }
}

/** Turns a file's schemas into 3.1 ones, and the target of each `$ref` into a named definition. */
export class SchemaImporter {
  readonly #definitions: Record<string, JsonSchema> = {};
  readonly #names = new Map<string, string>();
  readonly #taken = new Set<string>();
  readonly #waiting: (Located & { name: string })[] = [];
  readonly #check = faultInSchema();

  constructor(
    private readonly source: Source,
    private readonly isOld: boolean,
  ) {}

  /** Gives the file's own components their names, before any other schema can take one. */
  declare(components: unknown, place: Place): void {
    if (!isObject(components)) return;
    const entries = Object.entries(components).map(([name, value]) => {
      const own = { value, place: inside(place, name) };
      const ref = isObject(value) && Object.keys(value).length === 1 ? value.$ref : undefined;
      // `Pet: { $ref: pet.yaml }` is one schema, whichever way it is reached.
      const target =
        typeof ref === 'string' && !ref.startsWith('#') ? this.source.follow(ref, own.place) : own;
      return { name, own, target };
    });
    for (const { name, own, target } of entries) {
      this.#names.set(
        keyOf(own.place),
        this.#name(this.#names.has(keyOf(target.place)) ? own : target, name),
      );
    }
  }

  convert(value: unknown, place: Place): JsonSchema {
    const schema = this.#visit(value, place) as JsonSchema;
    const fault = this.#check(schema);
    if (fault)
      throw specError(
        { ...place, pointer: place.pointer + fault.pointer },
        `${fault.message}. Mend the schema.`,
      );
    return schema;
  }

  /** A queue and not recursion: a chain of references can be longer than the stack is deep. */
  finish(): Record<string, JsonSchema> {
    for (const { name, value, place } of this.#waiting)
      this.#definitions[name] = this.convert(value, place);
    for (const { name, place } of this.#waiting) {
      const seen = new Set<JsonSchema>();
      for (
        let at = this.#definitions[name];
        at?.$ref;
        at = this.#definitions[at.$ref.slice(COMPONENT_PREFIX.length)]
      ) {
        if (seen.has(at))
          throw specError(
            place,
            'its $ref leads in a circle, and never to a schema. Define one.',
            'SPEC_REF_DANGLING',
          );
        seen.add(at);
      }
    }
    return this.#definitions;
  }

  #name(target: Located, wanted?: string): string {
    const { file, pointer } = target.place;
    const known = this.#names.get(keyOf(target.place));
    if (known) return known;
    const last = pointer.split('/').findLast((step) => !/^(\d*|schema|items)$/.test(step));
    const base = componentName(wanted ?? last ?? basename(file, extname(file)));
    let name = base;
    for (let suffix = 2; this.#taken.has(name) || name === '__proto__'; suffix++)
      name = `${base}${suffix}`;
    this.#taken.add(name);
    this.#names.set(keyOf(target.place), name);
    this.#waiting.push({ ...target, name });
    return name;
  }

  #refer(ref: string, place: Place): string {
    return COMPONENT_PREFIX + this.#name(this.source.follow(ref, place));
  }

  #discriminator(given: unknown, place: Place): unknown {
    if (!isObject(given) || !isObject(given.mapping)) return given;
    const mapping = mapValues(given.mapping, (target) =>
      this.#taken.has(`${target}`)
        ? COMPONENT_PREFIX + `${target}`
        : this.#refer(`${target}`, inside(place, 'mapping')),
    );
    return { ...given, mapping };
  }

  #visit(value: unknown, place: Place): unknown {
    if (Array.isArray(value))
      return value.map((item, index) => this.#visit(item, inside(place, index)));
    if (!isObject(value)) return value;
    checkKeywords(value, place);
    const entries = Object.entries(trimSchema(value, this.isOld)).flatMap(([keyword, child]) => {
      const kind = subschemaKind(keyword);
      if (keyword === '$ref' && typeof child === 'string')
        return [[keyword, this.#refer(child, place)]];
      if (keyword === 'discriminator')
        return [[keyword, this.#discriminator(child, inside(place, keyword))]];
      if (kind === 'nested') return [[keyword, this.#visit(child, inside(place, keyword))]];
      if (kind !== 'named' || !isObject(child))
        return holdsReference(child) ? [] : [[keyword, child]];
      return [
        [
          keyword,
          mapValues(child, (item, name) => this.#visit(item, inside(inside(place, keyword), name))),
        ],
      ];
    });
    return upgradeSchema(Object.fromEntries(entries));
  }
}

function keyOf({ file, pointer }: Place): string {
  return `${file}#${pointer}`;
}

import { isDeepStrictEqual } from 'node:util';
import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { Imported } from '../declaration/record.js';
import { copyObject } from '../openapi/copy-object.js';
import type { Operation, ResponseObject, Tag, SecurityScheme } from '../openapi/types.js';
import { COMPONENT_PREFIX } from '../schema/hoist.js';
import { mapSchema, mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';

type Source = Imported['source'];
type Response = ResponseObject<JsonSchema>;

/** A file's operations are mounted in matching order, but read best in the file's own. */
export function inReadingOrder(routes: readonly MountedRoute[]): MountedRoute[] {
  let start = 0;
  const keyed = routes.map((route, at) => {
    const { imported } = route.record;
    const before = routes[at - 1];
    if (
      !imported ||
      before?.record.imported?.source !== imported.source ||
      before.prefix !== route.prefix
    )
      start = at;
    return { route, start, position: imported?.position ?? 0 };
  });
  return keyed
    .sort((a, b) => a.start - b.start || a.position - b.position)
    .map(({ route }) => route);
}

/** Under one status, the handler answers as the file says and the toolkit in its envelope. */
function either(
  written: Response | undefined,
  ours: Response,
  isExact: boolean,
  general: JsonSchema,
): Response {
  if (!written) return ours;
  const content = { ...written.content };
  for (const [type, media] of Object.entries(ours.content ?? {})) {
    const own = content[type];
    content[type] = own?.schema
      ? { ...own, schema: { anyOf: [own.schema, general] } }
      : (own ?? media);
  }
  return { ...written, ...(!isExact && { description: ours.description }), content };
}

/** The parts of a document that come from OpenAPI files. */
export class Imports {
  /** For each file, the schemas whose references wait for their final names. */
  readonly #referring = new Map<Source, JsonSchema[]>();

  constructor(routes: readonly MountedRoute[]) {
    for (const { record } of routes) {
      if (record.imported) this.#referring.set(record.imported.source, []);
    }
  }

  get schemes(): Record<string, SecurityScheme> {
    return Object.assign(
      {},
      ...[...this.#referring.keys()].map(({ schemes }) => schemes).reverse(),
    );
  }

  get tags(): Tag[] {
    return [...this.#referring.keys()].flatMap(({ tags }) => tags);
  }

  operation(
    imported: Imported,
    errors: Record<string, Response>,
    general: JsonSchema,
    where: string,
  ): Operation {
    const operation = copyObject<Operation>('operation', imported.operation, {
      where,
      name: 'the operation',
      schema: (schema) => this.#copy(imported.source, schema as JsonSchema),
    });
    const { responses: written } = operation;
    const responses = mapValues(errors, (ours, status) =>
      either(
        written[status] ?? written[`${status[0]}XX`] ?? written.default,
        ours,
        status in written,
        general,
      ),
    );
    return { ...operation, responses: { ...written, ...responses } };
  }

  /** Adds the files' schemas to the others. One whose name is taken by a different one gets a number. */
  addSchemas(others: Record<string, JsonSchema>): Record<string, JsonSchema> {
    const schemas = new Map(Object.entries(others));
    for (const [source, referring] of this.#referring) {
      const names = new Map<string, string>();
      for (const [name, written] of Object.entries(source.definitions)) {
        const before = referring.length;
        const schema = this.#copy(source, written);
        const isSame = referring.length === before && isDeepStrictEqual(schemas.get(name), schema);
        let free = name;
        for (
          let suffix = 2;
          !isSame && (schemas.has(free) || (free !== name && free in source.definitions));
          suffix++
        ) {
          free = `${name}${suffix}`;
        }
        schemas.set(free, schema);
        if (free !== name) names.set(COMPONENT_PREFIX + name, COMPONENT_PREFIX + free);
      }
      rename(referring, names);
    }
    return Object.fromEntries(schemas);
  }

  #copy(source: Source, schema: JsonSchema): JsonSchema {
    return mapSchema(schema, (node) => {
      if (node.$ref || node.discriminator) this.#referring.get(source)!.push(node);
      return node;
    });
  }
}

function rename(referring: readonly JsonSchema[], names: ReadonlyMap<string, string>): void {
  // A discriminator's tags default to its options' names, so a renamed option's has to be stated.
  for (const node of referring) {
    if (!isObject(node.discriminator)) continue;
    const written = (node.discriminator.mapping ?? {}) as Record<string, string>;
    const implied = ((node.oneOf ?? node.anyOf ?? []) as JsonSchema[])
      .flatMap(({ $ref = '' }) =>
        names.has($ref) && !Object.values(written).includes($ref) ? $ref : [],
      )
      .map((ref) => [ref.slice(COMPONENT_PREFIX.length), ref]);
    const mapping = mapValues(
      { ...Object.fromEntries(implied), ...written },
      (ref: string) => names.get(ref) ?? ref,
    );
    if (Object.keys(mapping).length > 0) node.discriminator = { ...node.discriminator, mapping };
  }
  for (const node of referring) if (node.$ref) node.$ref = names.get(node.$ref) ?? node.$ref;
}

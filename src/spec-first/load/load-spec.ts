import { GRAMMAR } from '../../openapi/grammar.js';
import {
  METHODS,
  type Info,
  type Method,
  type Operation,
  type Parameter,
  type Tag,
  type Requirement,
  type SecurityScheme,
} from '../../openapi/types.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { checkStrayKey, importObject, type ImportContext } from './import-objects.js';
import { SchemaImporter } from './import-schemas.js';
import { IN_MEMORY, inside, specError, type Place } from './place.js';
import { loadSource, type Located, type Source } from './references.js';

export interface SpecOperation {
  method: Method;
  path: string;
  /** With its path's parameters and the document's security applied. */
  operation: Operation;
  place: Place;
}

/** A description as valid 3.1, in which only schemas have references, and only to `definitions`. */
export interface Spec {
  info: Partial<Info>;
  tags: Tag[];
  schemes: Record<string, SecurityScheme>;
  definitions: Record<string, JsonSchema>;
  operations: SpecOperation[];
}

type PathItem = Partial<Record<Method, Operation>> &
  Pick<Operation, 'parameters' | 'summary' | 'description'>;

function checkVersion({ value, place }: Located): string {
  const refuse = (problem: string): Error => specError(place, problem, 'SPEC_VERSION');
  if (isObject(value) && 'swagger' in value) {
    throw refuse(
      'this is Swagger 2.0. Convert it to OpenAPI 3 first, for example with swagger2openapi.',
    );
  }
  if (!isObject(value) || value.openapi === undefined) {
    throw refuse('this is no OpenAPI description. Start it with openapi: 3.1.0, info and paths.');
  }
  const version = `${value.openapi}`;
  if (/^3(\.[01](\.|$)|$)/.test(version)) return version;
  throw refuse(`OpenAPI ${version} is not supported. Use 3.0 or 3.1.`);
}

/** An operation's parameter replaces its path's of the same name and place. */
function mergeParameters(
  ...lists: (Parameter<JsonSchema>[] | undefined)[]
): Parameter<JsonSchema>[] {
  const keyed = lists
    .flatMap((list) => list ?? [])
    .map((parameter) => {
      const name = parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name;
      return [`${parameter.in} ${name}`, parameter] as const;
    });
  return [...new Map(keyed).values()];
}

function importSpec(source: Source, warn: ImportContext['warn']): Spec {
  const { root } = source;
  const schemas = new SchemaImporter(source, !checkVersion(root).startsWith('3.1'));
  const context = { source, schemas, warn };
  const child = (parent: Located, key: string): Located => {
    const value: unknown = Reflect.get(Object(parent.value), key);
    const place = inside(parent.place, key);
    return isObject(value) && typeof value.$ref === 'string'
      ? source.follow(value.$ref, place)
      : { value, place };
  };
  const known = Object.keys(GRAMMAR.document!);
  for (const key of Object.keys(root.value as object)) {
    if (!known.includes(key) && !/^(x-|\$)/.test(key)) checkStrayKey(key, known, root.place, warn);
  }

  const components = child(root, 'components');
  const declared = child(components, 'schemas');
  schemas.declare(declared.value, declared.place);
  const paths = child(root, 'paths');
  const stated = child(root, 'security');
  const security = stated.value
    ? importObject<Requirement[]>('string[]{}[]', stated, context)
    : undefined;

  const operations = Object.entries(
    importObject<Record<string, PathItem>>('pathItem{}', paths, context),
  ).flatMap(([path, item]) =>
    METHODS.flatMap((method) => {
      if (!item[method]) return [];
      const place = inside(inside(paths.place, path), method);
      if (!path.startsWith('/')) throw specError(place, `a path starts with "/". Write /${path}.`);
      // The file's servers are not this app's.
      const { servers, responses = {}, ...own } = item[method];
      const operation: Operation = {
        summary: item.summary,
        description: item.description,
        ...own,
        parameters: mergeParameters(item.parameters, own.parameters),
        responses,
        security: own.security ?? security,
      };
      return { method, path, operation, place };
    }),
  );
  return {
    operations,
    info: importObject('info', child(root, 'info'), context),
    tags: importObject('tag[]', child(root, 'tags'), context),
    schemes: importObject('securityScheme{}', child(components, 'securitySchemes'), context),
    definitions: schemas.finish(),
  };
}

/** Reads an OpenAPI 3.0 or 3.1 description. Each fault is one error with its file, place and fix. */
export async function loadSpec(
  given: string | URL | object,
  warn: ImportContext['warn'],
): Promise<Spec> {
  try {
    return importSpec(await loadSource(given), warn);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const file = typeof given === 'string' ? given : IN_MEMORY;
    throw specError(
      { file, pointer: '' },
      'it is nested too deeply. Use $ref for the inner parts.',
      'SPEC_TOO_LARGE',
    );
  }
}

import type { Application } from 'express';
import type { RouteRecord } from '../declaration/record.js';
import { parameterNames, variantsOf } from '../express/path-pattern.js';
import type { Part } from '../http/parts.js';
import { copyObject } from '../openapi/copy-object.js';
import { PART_OF } from '../openapi/locations.js';
import type { Location } from '../openapi/types.js';
import type { PartReader } from '../request/part-readers.js';
import { mapSchema, mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import { StartupError } from '../startup/startup-error.js';
import { namesIn, overrideTemplate } from '../swagger/templates.js';
import { writtenInputOf } from '../swagger/written-input.js';
import { faultsInKeywords } from './check/meta-schema.js';
import { SchemaSet } from './check/schema-set.js';
import { applyNullable, upgradeKeywords } from './load/upgrade-schema.js';
import { inputOf } from './mount/input.js';

type Input = ReturnType<typeof inputOf>;

/** The parts that the block may describe and no schema of the route does. A `$ref` may be in any. */
function partsToEnforce({ oapi, schemas, body }: RouteRecord): Part[] {
  const locations = (oapi.parameters ?? []).flatMap((parameter) =>
    'in' in parameter ? parameter.in : (Object.keys(PART_OF) as Location[]),
  );
  const parts = new Set<Part>(locations.map((location) => PART_OF[location]));
  if (oapi.requestBody && body && !body.raw) parts.add('body');
  return [...parts].filter((part) => !schemas[part]);
}

/** The block's path parameters are looked up under Express's names, which an override may not use. */
function checkOverride({ oapi, path, output, schemas }: RouteRecord): void {
  if (!oapi.pathOverride || schemas.params) return;
  const shown = namesIn(overrideTemplate(oapi.pathOverride));
  const renamed = variantsOf(path)
    .flatMap(parameterNames)
    .find((name) => !shown.includes(name));
  const describesAny = oapi.parameters?.some((each) => 'in' in each && each.in === 'path');
  if (renamed === undefined || !describesAny) return;
  const problem = `oapi.pathOverride has no {${renamed}}, so that parameter cannot be enforced. Use one name in both paths.`;
  throw new StartupError('ROUTE_PARAM_UNKNOWN', output.label, problem);
}

/**
 * Makes a route validate requests against its hand-written `oapi` block. The block may refer to the
 * schemas of `withSwagger`, so it is read when the app is built, or on a plain app at its first request.
 */
export function enforcer(): (record: RouteRecord) => RouteRecord {
  const inputs = new Map<RouteRecord, Input>();
  let waiting: RouteRecord[] = [];

  function upgrade(written: unknown, where: string): JsonSchema {
    return mapSchema(written as JsonSchema, (node) => {
      const schema = upgradeKeywords(node);
      const [fault] = faultsInKeywords(schema);
      if (!fault) return applyNullable(schema);
      const problem = `in a schema, at "/${fault.keyword}", ${fault.message}. Mend it.`;
      throw new StartupError('OAPI_INVALID', where, problem);
    });
  }

  /** All of a router's routes at once, since they share the named schemas. */
  function prepareWaiting(app: Application): void {
    const { operations, definitions } = writtenInputOf(app, waiting);
    const schemas = new SchemaSet(mapValues(definitions, upgrade));
    waiting.forEach((record, at) => {
      const where = record.output.label;
      const options = { where, name: 'oapi', schema: (schema: unknown) => upgrade(schema, where) };
      inputs.set(
        record,
        inputOf(copyObject('operation', operations[at], options), schemas, record.limits),
      );
    });
    waiting = [];
  }

  return (record) => {
    const parts = partsToEnforce(record);
    if (parts.length === 0) return record;
    checkOverride(record);
    waiting.push(record);
    function prepare(app: Application): Input {
      if (!inputs.has(record)) prepareWaiting(app);
      return inputs.get(record)!;
    }
    const readers = parts.map((part): PartReader => ({
      part,
      check: (req) =>
        prepare(req.app)
          .readers.find((reader) => reader.part === part)
          ?.check(req) ?? { value: req[part] },
    }));
    const parseBody: Input['parseBody'] = (req) =>
      (prepare(req.app).parseBody ?? record.parseBody)?.(req);
    return {
      ...record,
      prepare,
      readers: [...record.readers, ...readers],
      parseBody: parts.includes('body') ? parseBody : record.parseBody,
    };
  };
}

import type { Application } from 'express';
import type { RouteRecord } from '../declaration/record.js';
import { copyObject } from '../openapi/copy-object.js';
import type { Operation } from '../openapi/types.js';
import { followPointer } from '../schema/hoist.js';
import type { JsonSchema } from '../schema/types.js';
import { fromGlobalRegistry } from '../schema/zod4.js';
import { StartupError } from '../startup/startup-error.js';
import { Components } from './components.js';
import { configOf, danglingReference } from './document.js';

export interface WrittenInput {
  operations: Operation[];
  definitions: Record<string, JsonSchema>;
}

/** The parameters and bodies of some routes' `oapi` blocks as the app's document shows them. */
export function writtenInputOf(app: Application, records: readonly RouteRecord[]): WrittenInput {
  const config = configOf(app);
  const given = config.components?.schemas ?? {};
  const components = new Components(given, undefined);
  const operations = records.map(({ oapi, output: { label: where } }) => {
    const inline = (part: object | undefined): unknown => {
      if (!part || !('$ref' in part)) return part;
      const target = followPointer(config, `${part.$ref}`);
      if (target === undefined) throw danglingReference(`${part.$ref}`, where);
      return target;
    };
    const input = {
      parameters: oapi.parameters?.map(inline),
      requestBody: inline(oapi.requestBody),
    };
    return copyObject<Operation>('operation', input, {
      where,
      name: 'oapi',
      complete: true,
      schema: (schema) => components.adopt(schema, 'request', where),
    });
  });

  const definitions = components.finish();
  // The document shows an unknown schema as an empty one, but here that would let anything in.
  const unknown = Object.keys(definitions).find(
    (name) =>
      Object.keys(definitions[name]!).length === 0 && !(name in given) && !fromGlobalRegistry(name),
  );
  if (unknown === undefined) return { operations, definitions };
  const user =
    records[
      operations.findIndex((operation) => JSON.stringify(operation).includes(`/${unknown}"`))
    ];
  const problem = `the schema "${unknown}" is unknown, so it cannot be enforced. Add it with withSchemas().`;
  throw new StartupError('OAPI_REF_DANGLING', user?.output.label ?? 'withSchemas()', problem);
}

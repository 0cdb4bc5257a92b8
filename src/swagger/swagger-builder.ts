import type { Info, SchemaInput, ServerObject, SwaggerConfig, Tag } from '../openapi/types.js';
import { isSchemaLike } from '../schema/to-schema.js';
import { registryEntries } from '../schema/zod4.js';
import { toRequirements } from '../security/requirements.js';
import type { SecurityList, SecurityScheme } from '../security/types.js';
import { checkOption, isObject } from '../startup/check-options.js';

/** Builds the `config` of `withSwagger`. Lists and named entries add up over calls. */
export interface SwaggerBuilder {
  /** A missing title or version gets a default. */
  withInfo(info: Partial<Info>): SwaggerBuilder;
  withServers(servers: readonly ServerObject[]): SwaggerBuilder;
  withTags(tags: readonly Tag[]): SwaggerBuilder;
  /** Zod schemas or JSON Schemas by name, or a Zod registry such as `z.globalRegistry`. */
  withSchemas(schemas: Record<string, SchemaInput> | { _idmap: unknown }): SwaggerBuilder;
  /** Only documents them. To enforce a scheme, declare it in `bootstrap({ security })`. */
  withSecuritySchemes(schemes: Record<string, SecurityScheme>): SwaggerBuilder;
  withDefaultSecurity(security: SecurityList): SwaggerBuilder;
  build(): SwaggerConfig;
  /** The same as `build`. */
  get(): SwaggerConfig;
}

function namedSchemas(given: object): Record<string, SchemaInput> {
  const where = 'withSchemas()';
  checkOption(
    isObject(given) && !isSchemaLike(given),
    where,
    'the argument',
    'schemas by name, as { Book }, or a Zod registry',
  );
  const entries = registryEntries(given) ?? Object.entries(given);
  for (const [name, schema] of entries) {
    checkOption(
      isSchemaLike(schema) || isObject(schema),
      where,
      name,
      'a Zod schema or a JSON Schema',
    );
  }
  // Zod keeps a registry's unnamed recursive schemas under this one entry.
  return Object.fromEntries(
    entries.flatMap(([name, schema]) =>
      name === '__shared' ? Object.entries(schema.$defs ?? {}) : [[name, schema]],
    ),
  );
}

export function swaggerBuilder(): SwaggerBuilder {
  let config: SwaggerConfig = { openapi: '3.1.0', info: { title: 'API', version: '1.0.0' } };
  const update = (change: SwaggerConfig): SwaggerBuilder => {
    config = { ...config, ...change };
    return builder;
  };
  const addTo = (section: 'schemas' | 'securitySchemes', entries: object): SwaggerBuilder =>
    update({
      components: {
        ...config.components,
        [section]: { ...config.components?.[section], ...entries },
      },
    });

  const builder: SwaggerBuilder = {
    withInfo: (info) => update({ info: { ...config.info, ...info } }),
    withServers: (servers) => update({ servers: [config.servers ?? [], servers].flat() }),
    withTags: (tags) => update({ tags: [config.tags ?? [], tags].flat() }),
    withSchemas: (schemas) => addTo('schemas', namedSchemas(schemas)),
    withSecuritySchemes: (schemes) => addTo('securitySchemes', schemes),
    withDefaultSecurity: (security) =>
      update({
        security: toRequirements([security].flat(), 'withDefaultSecurity()', 'the argument'),
      }),
    build: () => config,
    get: () => config,
  };
  return builder;
}

import type {
  Info,
  SchemaInput,
  ServerObject,
  SwaggerConfig,
  Tag,
  SecurityScheme,
} from '../openapi/types.js';
import { toRequirements } from '../security/requirements.js';
import type { SecurityList } from '../security/types.js';
import { checkOption, isObject } from '../startup/check-options.js';
import { namedSchemas } from './named-schemas.js';
import { describeWebhooks, type Webhook } from './webhooks.js';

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
  /** Describes the calls that the API makes, by name. */
  withWebhooks(webhooks: Record<string, Webhook>): SwaggerBuilder;
  build(): SwaggerConfig;
  /** The same as `build`. */
  get(): SwaggerConfig;
}

/** OpenAPI allows each name once, so a later entry is merged over an earlier one. */
function uniqueTags(tags: readonly Tag[]): Tag[] {
  checkOption(tags.every(isObject), 'withTags()', 'each tag', `an object, as { name: 'Books' }`);
  const byName = new Map<string, Tag>();
  for (const tag of tags) byName.set(tag.name, { ...byName.get(tag.name), ...tag });
  return [...byName.values()];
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
    withInfo(info) {
      checkOption(isObject(info), 'withInfo()', 'the argument', `an object, as { title: 'Shop' }`);
      const { title = config.info?.title, version = config.info?.version } = info;
      return update({ info: { ...config.info, ...info, title, version } });
    },
    withServers: (servers) => update({ servers: [config.servers ?? [], servers].flat() }),
    withTags: (tags) => update({ tags: uniqueTags([config.tags ?? [], tags].flat()) }),
    withSchemas: (schemas) => addTo('schemas', namedSchemas(schemas)),
    withSecuritySchemes: (schemes) => addTo('securitySchemes', schemes),
    withDefaultSecurity: (security) =>
      update({
        security: toRequirements([security].flat(), 'withDefaultSecurity()', 'the argument'),
      }),
    withWebhooks: (webhooks) =>
      update({ webhooks: { ...config.webhooks, ...describeWebhooks(webhooks) } }),
    build: () => config,
    get: () => config,
  };
  return builder;
}

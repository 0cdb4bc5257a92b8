import type { Application } from 'express';
import { mountsOf, type MountedRoute } from '../declaration/mounted-routes.js';
import type { Settings } from '../declaration/settings.js';
import { SETTINGS } from '../express/layers.js';
import { copyObject } from '../openapi/copy-object.js';
import type { OpenApiDocument, SwaggerConfig } from '../openapi/types.js';
import { toJsonText } from '../response/json-text.js';
import { followPointer } from '../schema/hoist.js';
import { schemeNamesIn } from '../security/requirements.js';
import { StartupError } from '../startup/startup-error.js';
import { Components } from './components.js';
import { describeSecurity } from './describe-security.js';
import { Imports, inReadingOrder } from './imported.js';
import { describePaths } from './paths.js';
import { listedServers } from './servers.js';

/** On an app: the configuration of its first `withSwagger`. */
export const CONFIG = Symbol.for('expressive-kit.config');

export function settingsOf(app: Application): Settings | undefined {
  return Reflect.get(app, SETTINGS) as Settings | undefined;
}

export function configOf(app: Application): SwaggerConfig {
  return (Reflect.get(app, CONFIG) as SwaggerConfig | undefined) ?? {};
}

export function danglingReference(ref: string, where: string): StartupError {
  const problem = `nothing is at ${ref}. Add it to the config's components, or write it in place.`;
  return new StartupError('OAPI_REF_DANGLING', where, problem);
}

/** The document as JSON text. The same declarations give the same bytes. */
export function writeDocument(
  mounted: readonly MountedRoute[],
  config: SwaggerConfig,
  settings: Settings | undefined,
): string {
  const routes = inReadingOrder(mounted.filter(({ record }) => !record.oapi.hidden));
  const log = (settings ?? mounted[0]?.record.settings)?.log;
  const components = new Components(config.components?.schemas ?? {}, log);
  const imports = new Imports(routes);
  const where = 'withSwagger()';
  const base = copyObject<Partial<OpenApiDocument>>('document', config, {
    where,
    name: 'config',
    complete: true,
    schema: (schema, side) => components.adopt(schema, side, where),
    reference(ref) {
      if (followPointer(config, ref) === undefined) throw danglingReference(ref, where);
    },
  });
  const { schemes: own, security } = describeSecurity(mounted, config, settings);
  const schemes = copyObject<typeof own>(
    'securityScheme{}',
    { ...imports.schemes, ...own },
    { where, name: 'securitySchemes', complete: true },
  );
  const servers = listedServers(routes, base.servers);
  const {
    openapi,
    info,
    servers: _given,
    tags,
    paths: given = {},
    components: sections,
    ...rest
  } = base;
  const paths = describePaths(routes, {
    components,
    imports,
    servers,
    given,
    enforcesDefault: schemeNamesIn(security).some((name) => settings?.schemes.has(name) ?? true),
    follow(ref, label) {
      const target = ref.startsWith('#/') ? followPointer(base, ref) : undefined;
      if (target === undefined) throw danglingReference(ref, label);
      return target;
    },
  });
  const document: OpenApiDocument = {
    openapi: '3.1.0',
    info: { title: 'API', version: '1.0.0', ...(info ?? routes[0]?.record.imported?.source.info) },
    servers,
    tags: imports.tags(tags),
    ...rest,
    security,
    paths,
    components: {
      ...sections,
      schemas: imports.addSchemas(components.finish()),
      securitySchemes: Object.keys(schemes).length > 0 ? schemes : undefined,
    },
  };
  return toJsonText(document)!;
}

/** The OpenAPI 3.1 document of the routes mounted on an app, built by the toolkit or not. */
export function getOpenApiDocument(app: Application): OpenApiDocument {
  if (typeof app !== 'function' || !('set' in app)) {
    throw new StartupError(
      'APP_INVALID',
      'getOpenApiDocument()',
      'this is not an Express app. Give it what build() returns.',
    );
  }
  return JSON.parse(
    writeDocument(mountsOf(app).routes, configOf(app), settingsOf(app)),
  ) as OpenApiDocument;
}

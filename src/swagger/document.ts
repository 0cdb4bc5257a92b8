import type { Application } from 'express';
import { mountsOf, type MountedRoute } from '../declaration/mounted-routes.js';
import type { Settings } from '../declaration/settings.js';
import { CONFIG, SETTINGS } from '../express/layers.js';
import { copyObject } from '../openapi/copy-object.js';
import { METHODS, type OpenApiDocument, type SwaggerConfig, type Tag } from '../openapi/types.js';
import { toJsonText } from '../response/json-text.js';
import { followPointer } from '../schema/hoist.js';
import { presentable } from '../schema/presentable.js';
import { schemeNamesIn } from '../security/requirements.js';
import { checkKeys } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { Components } from './components.js';
import { describeSecurity } from './describe-security.js';
import {
  applyOptions,
  checkDocumentOptions,
  DOCUMENT_OPTIONS,
  type DocumentOptions,
} from './document-options.js';
import { Failures } from './failures.js';
import { Imports, inReadingOrder } from './imported.js';
import { describePaths } from './paths.js';
import { listedServers } from './servers.js';

/** On an app: the `DocumentOptions` of its first `withSwagger`. */
export const OPTIONS = Symbol.for('expressive-kit.document-options');

export function checkApp(app: Application, where: string): void {
  if (typeof app !== 'function' || !('set' in app)) {
    const problem = 'this is not an Express app. Give it what build() returns.';
    throw new StartupError('APP_INVALID', where, problem);
  }
}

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

/** The tags that are described, and then the others in the order of their use. */
function listTags(described: Tag[], sections: OpenApiDocument['paths'][]): Tag[] | undefined {
  const used = sections
    .flatMap((section) => Object.values(section))
    .flatMap((item) => METHODS.flatMap((method) => item?.[method]?.tags ?? []));
  const tags = new Map<string, Tag>();
  for (const tag of [...described, ...used.map((name) => ({ name }))])
    if (!tags.has(tag.name)) tags.set(tag.name, tag);
  return tags.size > 0 ? [...tags.values()] : undefined;
}

/** The whole 3.1 document as JSON text. The same declarations give the same bytes. */
export function writeDocument(
  mounted: readonly MountedRoute[],
  config: SwaggerConfig,
  settings: Settings | undefined,
): string {
  const routes = inReadingOrder(mounted.filter(({ record }) => !record.oapi.hidden));
  const log = (settings ?? mounted[0]?.record.settings)?.log;
  const components = new Components(config.components?.schemas ?? {}, log, presentable);
  const failures = new Failures(components);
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
    failures,
    imports,
    servers,
    given,
    inheritsDefault:
      security !== undefined &&
      !schemeNamesIn(security).some((name) => settings?.schemes.has(name) ?? true),
    follow(ref, label) {
      const target = ref.startsWith('#/') ? followPointer(base, ref) : undefined;
      if (target === undefined) throw danglingReference(ref, label);
      return target;
    },
  });
  const schemas = imports.addSchemas(components.finish());
  const responses = failures.finish(sections?.responses);
  const isAllImported = routes.length > 0 && routes.every(({ record }) => record.imported);
  const document: OpenApiDocument = {
    openapi: '3.1.0',
    info: { title: 'API', version: '1.0.0', ...(info ?? routes[0]?.record.imported?.source.info) },
    servers: servers?.length || isAllImported ? servers : [{ url: '/' }],
    tags: listTags([...(tags ?? []), ...imports.tags], [paths, rest.webhooks ?? {}]),
    ...rest,
    security,
    paths,
    components: {
      ...sections,
      schemas,
      responses: Object.keys(responses).length > 0 ? responses : undefined,
      securitySchemes: Object.keys(schemes).length > 0 ? schemes : undefined,
    },
  };
  return toJsonText(document)!;
}

/**
 * The OpenAPI document of the routes mounted on an app, built by the toolkit or not. An option that
 * is not given is that of the app's first `withSwagger`.
 */
export function getOpenApiDocument(
  app: Application,
  options: DocumentOptions = {},
): OpenApiDocument {
  const where = 'getOpenApiDocument()';
  checkApp(app, where);
  checkKeys(options, DOCUMENT_OPTIONS, where);
  checkDocumentOptions(options, where);
  const whole = writeDocument(mountsOf(app).routes, configOf(app), settingsOf(app));
  const chosen = { ...(Reflect.get(app, OPTIONS) as DocumentOptions | undefined), ...options };
  return JSON.parse(applyOptions(whole, chosen, where)) as OpenApiDocument;
}

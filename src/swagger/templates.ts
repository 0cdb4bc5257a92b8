import type { MountedRoute } from '../express/mounted-routes.js';
import type { Operation, Parameter, ServerObject } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import { StartupError } from '../startup/startup-error.js';

const PLACEHOLDER = /\{([^{}]+)\}/g;

export function namesIn(template: string): string[] {
  return Array.from(template.matchAll(PLACEHOLDER), ([, name]) => name!);
}

/** The same for two paths that differ only in their parameters' names. */
export function skeletonOf(template: string): string {
  return template.replace(PLACEHOLDER, '{}');
}

/** A route's paths in OpenAPI's syntax. */
export function templatesOf({ record, variants }: MountedRoute): string[] {
  const { pathOverride } = record.oapi;
  if (pathOverride) return [pathOverride.replace(/(?<=\/)[:*](\w+)/g, '{$1}')];
  const templates = variants.map((variant) =>
    variant
      .map((piece) =>
        piece.type === 'text'
          ? piece.value.replace(/[{}?#]/g, encodeURIComponent)
          : `{${piece.name}}`,
      )
      .join(''),
  );
  return [...new Set(templates.map((template) => template || '/'))];
}

/** An operation's parameters for one of its paths, under the names by which the document knows it. */
export function parametersFor(
  { parameters = [] }: Operation,
  route: MountedRoute,
  template: string,
  shown: string,
): Parameter<JsonSchema>[] {
  const inPath = parameters.filter((parameter) => parameter.in === 'path');
  const existing = templatesOf(route).flatMap(namesIn);
  const stray = route.record.oapi.parameters?.find(
    (given) => 'in' in given && given.in === 'path' && !existing.includes(given.name),
  );
  if (stray && route.prefixKnown) {
    const problem = `oapi describes the path parameter "${(stray as Parameter).name}", which the path lacks. Rename or remove it.`;
    throw new StartupError('ROUTE_PARAM_UNKNOWN', route.label, problem);
  }
  const names = namesIn(shown);
  const placed = namesIn(template).map((name, at) => ({
    ...{ name, in: 'path' as const, required: true },
    ...inPath.find((parameter) => parameter.name === name),
    name: names[at]!,
  }));
  return [...placed, ...parameters.filter((parameter) => parameter.in !== 'path')];
}

function pathOfServer({ url, variables }: ServerObject): string {
  const filled = url.replace(
    PLACEHOLDER,
    (whole, name: string) => variables?.[name]?.default ?? whole,
  );
  return filled.replace(/^([^/]*:)?\/\/[^/]*/, '').replace(/\/+$/, '');
}

/** The longest start of a mount prefix that every server's URL ends in already. */
export function prefixInServers(prefix: string, servers: readonly ServerObject[] = []): string {
  const paths = servers.map(pathOfServer);
  for (
    let start = prefix;
    start !== '' && paths.length > 0;
    start = start.slice(0, Math.max(0, start.lastIndexOf('/')))
  ) {
    if (paths.every((path) => path.endsWith(start))) return start;
  }
  return '';
}

/** The servers for a route that lies outside the prefix that their URLs end in. */
export function serversWithout(prefix: string, servers: readonly ServerObject[]): ServerObject[] {
  const depth = prefix.split('/').length - 1;
  return servers.map((server) => ({
    ...server,
    url: server.url.replace(/\/+$/, '').split('/').slice(0, -depth).join('/') || '/',
  }));
}

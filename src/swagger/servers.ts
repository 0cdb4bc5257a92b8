import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { ServerObject } from '../openapi/types.js';
import { PLACEHOLDER, skeletonOf, templatesOf } from './templates.js';

function filledUrl({ url, variables }: ServerObject): string {
  return url
    .replace(PLACEHOLDER, (whole, name: string) => variables?.[name]?.default ?? whole)
    .replace(/\/+$/, '');
}

function endsIn(server: ServerObject, prefix: string): boolean {
  return filledUrl(server)
    .replace(/^([^/]*:)?\/\/[^/]*/, '')
    .endsWith(prefix);
}

/** The longest start of a mount prefix that every server's URL ends in already. */
export function prefixInServers(prefix: string, servers: readonly ServerObject[] = []): string {
  if (servers.length === 0) return '';
  let start = prefix;
  while (start !== '' && !servers.every((server) => endsIn(server, start))) {
    start = start.slice(0, Math.max(0, start.lastIndexOf('/')));
  }
  return start;
}

/** The same for a whole app. */
export function sharedPrefix(
  routes: readonly MountedRoute[],
  servers: readonly ServerObject[] | undefined,
): string {
  return [...new Set(routes.map(({ prefix }) => prefix))]
    .map((prefix) => prefixInServers(prefix, servers))
    .reduce((a, b) => (b.length > a.length ? b : a), '');
}

/** A path as seen from a server that ends in `prefix`, or nothing if it lies outside. */
export function pathUnder(prefix: string, path: string): string | undefined {
  return `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) || '/' : undefined;
}

/** A server whose URL ends in `prefix`, without that ending. */
export function serverWithout(prefix: string, server: ServerObject): ServerObject {
  const cut = (url: string): string => url.slice(0, url.length - prefix.length) || '/';
  const written = server.url.replace(/\/+$/, '');
  if (written.endsWith(prefix)) return { ...server, url: cut(written) };
  // The prefix comes from a variable.
  const { variables, ...rest } = server;
  return { ...rest, url: cut(filledUrl(server)) };
}

/** `/api/health` and `/health` would both be `/health` under a server that ends in `/api`. */
function clashWithout(prefix: string, routes: readonly MountedRoute[]): boolean {
  const keys = routes.flatMap((route) =>
    templatesOf(route).map(
      (path) => `${route.record.method} ${skeletonOf(pathUnder(prefix, path) ?? path)}`,
    ),
  );
  const whole = routes.flatMap((route) =>
    templatesOf(route).map((path) => `${route.record.method} ${skeletonOf(path)}`),
  );
  return new Set(keys).size < new Set(whole).size;
}

/**
 * The servers as the document lists them. A prefix that they end in is normally left out of the
 * paths. Where it cannot be, since only some end in it or two paths would become one, it is left
 * out of the servers.
 */
export function listedServers(
  routes: readonly MountedRoute[],
  servers: readonly ServerObject[] | undefined,
): readonly ServerObject[] | undefined {
  const shared = sharedPrefix(routes, servers);
  if (shared !== '' && !clashWithout(shared, routes)) return servers;
  return servers?.map((server) => {
    const own = sharedPrefix(routes, [server]);
    return own === '' ? server : serverWithout(own, server);
  });
}

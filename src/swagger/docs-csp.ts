import {
  METHODS,
  type OpenApiDocument,
  type SecurityScheme,
  type ServerObject,
} from '../openapi/types.js';

/** Every URL that a server's variables can spell. */
function urlsOf({ url, variables = {} }: ServerObject): string[] {
  return Object.entries(variables).reduce(
    (urls, [name, variable]) =>
      (variable.enum ?? [variable.default]).flatMap((value) =>
        urls.map((text) => text.replaceAll(`{${name}}`, () => value)),
      ),
    [url],
  );
}

function schemesOf(document: OpenApiDocument): SecurityScheme[] {
  return Object.values(document.components?.securitySchemes ?? {});
}

/** Only an OpenID provider's own answer names its token endpoint, which may be on any host. */
function discoveredSources({ openIdConnectUrl: url }: SecurityScheme): string | [] {
  if (url === undefined) return [];
  // A relative URL has the page's scheme, which is what `*` stands for.
  return /^[a-z][\w+.-]*:/i.test(url) ? (/^https?:/i.exec(url)?.[0].toLowerCase() ?? []) : '*';
}

/** What the page calls: the servers, and the token endpoints of its sign-in dialog. */
function calledUrls(document: OpenApiDocument): (string | undefined)[] {
  const items = Object.entries(document.paths ?? {}).flatMap(([path, item]) =>
    path.startsWith('/') ? item : [],
  );
  const operations = items.flatMap((item) => METHODS.flatMap((method) => item[method] ?? []));
  const owners: object[] = [document, ...items, ...operations];
  const servers = owners.flatMap((owner: { servers?: ServerObject[] }) => owner.servers ?? []);
  const signIn = schemesOf(document).flatMap(({ openIdConnectUrl, flows = {} }) => [
    openIdConnectUrl,
    ...Object.values(flows).flatMap((flow) => [flow?.tokenUrl, flow?.refreshUrl]),
  ]);
  return [...servers.flatMap(urlsOf), ...signIn];
}

/** Nothing for a relative URL, which `'self'` covers. */
function sourceOf(url = ''): string | [] {
  const schemeless = url.startsWith('//');
  const whole = schemeless ? `http:${url}` : url;
  if (!/^https?:/i.test(whole) || !URL.canParse(whole)) return [];
  const { protocol, hostname, port } = new URL(whole);
  // A policy has no way to spell an IPv6 address, or a name with an underscore.
  const host = /^[a-z\d.-]+$/.test(hostname) ? hostname : /^[\w.:[\]-]+$/.test(hostname) && '*';
  if (!host) return [];
  return `${schemeless ? '' : `${protocol}//`}${host}${port && `:${port}`}`;
}

/** Without `upgrade-insecure-requests`, which leaves the page blank on plain HTTP. */
export function contentSecurityPolicy(document: OpenApiDocument): string {
  const sources = [
    ...calledUrls(document).flatMap(sourceOf),
    ...schemesOf(document).flatMap(discoveredSources),
  ];
  return [
    `default-src 'self'`,
    `base-uri 'self'`,
    `object-src 'none'`,
    `frame-ancestors 'self'`,
    `style-src 'self' 'unsafe-inline'`,
    `img-src 'self' data: blob:`,
    [`connect-src 'self'`, ...new Set(sources)].join(' '),
  ].join('; ');
}

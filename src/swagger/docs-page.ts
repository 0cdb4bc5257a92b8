import { checkOption, checkTypes, isObject } from '../startup/check-options.js';
import { PROVIDERS, type Provider } from './docs-providers.js';

/** The page's title and CSS; any other key is one of the provider's own options. */
export interface UiOptions {
  /** Default `'swagger-ui'`. `'scalar'` needs the package `@scalar/api-reference`. */
  provider?: 'swagger-ui' | 'scalar';
  /** Default: the document's title. */
  title?: string;
  css?: string;
  /** swagger-ui-express's names for the three work too. */
  customSiteTitle?: string;
  customCss?: string;
  swaggerOptions?: Record<string, unknown>;
  [option: string]: unknown;
}

/** Checks the options, and gives the provider that they name. */
export function providerOf(ui: UiOptions): Provider {
  const where = 'withSwagger()';
  checkOption(isObject(ui), where, 'ui', `an object, as { title: 'Shop' }`);
  checkTypes(
    ui,
    { title: 'string', css: 'string', customSiteTitle: 'string', customCss: 'string' },
    where,
  );
  const { provider = 'swagger-ui' } = ui;
  checkOption(Object.hasOwn(PROVIDERS, provider), where, 'ui.provider', `'swagger-ui' or 'scalar'`);
  return PROVIDERS[provider]();
}

function escapeHtml(text: string): string {
  return text.replace(
    /[&<>"]/g,
    (character) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }[character]};`,
  );
}

/** The page's URLs are relative, from `folder`, and so hold under whatever prefix a proxy strips. */
export function renderPage(
  provider: Provider,
  ui: UiOptions,
  documentTitle: string,
  folder: string,
): string {
  const relative = escapeHtml(folder);
  const at = `./${relative}`;
  const css = (ui.css ?? ui.customCss ?? '').replaceAll('<', '\\3c ');
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(ui.title ?? ui.customSiteTitle ?? documentTitle)}</title>
<link rel="service-desc" type="application/json" href="${relative.replaceAll(':', '%3A')}openapi.json">
${provider.head(at)}
<style>body { margin: 0 } ${provider.css} ${css}</style>
</head>
<body>
<div id="${provider.root}"></div>
${provider.scripts.map((script) => `<script src="${at}${script}"></script>`).join('\n')}
</body>
</html>
`;
}

/** Options as JavaScript, since some of Swagger UI's are functions. */
function toSource(value: unknown): string {
  if (typeof value === 'function') {
    // A method's source, `name(a) {…}`, is an expression only inside an object.
    const isMethod = /^(async\s+)?(?!function\b|async\b)[\w$]+\s*\(/.test(`${value}`);
    return isMethod ? `Object.values({ ${value} })[0]` : `${value}`;
  }
  if (Array.isArray(value)) return `[${value.map(toSource).join(', ')}]`;
  if (typeof value !== 'object' || value === null)
    return JSON.stringify(value)?.replaceAll('<', '\\u003c') ?? 'undefined';
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${toSource(key)}: ${toSource(item)}`)
    .join(', ')} }`;
}

/**
 * Only the browser knows the prefix that a proxy strips or a parent app adds: it is what stands
 * before the docs' own `depth` segments. The script puts it before each server that is only a path.
 * `toFolder` leads from the script's own address to the docs' folder.
 */
export function renderScript(
  { start }: Provider,
  ui: UiOptions,
  depth: number,
  toFolder: string,
): string {
  const { provider, title, css, customSiteTitle, customCss, swaggerOptions, ...flat } = ui;
  return `(async () => {
  const options = ${toSource({ ...flat, ...swaggerOptions })};
  const folder = new URL('${toFolder}', document.currentScript.src);
  folder.username = folder.password = '';
  const prefix = new URL('./' + '../'.repeat(${depth}), folder).pathname.slice(0, -1);
  const spec = await (await fetch(new URL('openapi.json?samples', folder))).json();
  if (!spec.servers?.length) spec.servers = [{ url: '/' }];
  const items = Object.values(spec.paths ?? {});
  const owners = [spec, ...items, ...items.flatMap((item) => Object.values(item ?? {}))];
  for (const server of owners.flatMap((owner) => owner?.servers ?? [])) {
    const isPath = /^\\/(?!\\/)/.test(server.url);
    if (isPath && !(server.url + '/').startsWith(prefix + '/')) {
      server.url = prefix + server.url.replace(/\\/$/, '');
    }
  }
  ${start}
})();
`;
}

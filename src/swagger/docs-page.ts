import { checkOption, checkTypes, isObject } from '../startup/check-options.js';

/** The page's title and CSS; any other key is one of Swagger UI's own options. */
export interface UiOptions {
  /** Default: the document's title. */
  title?: string;
  css?: string;
  /** swagger-ui-express's names for the three work too. */
  customSiteTitle?: string;
  customCss?: string;
  swaggerOptions?: Record<string, unknown>;
  [option: string]: unknown;
}

export function checkUi(ui: UiOptions): void {
  const where = 'withSwagger()';
  checkOption(isObject(ui), where, 'ui', `an object, as { title: 'Shop' }`);
  checkTypes(
    ui,
    { title: 'string', css: 'string', customSiteTitle: 'string', customCss: 'string' },
    where,
  );
}

function escapeHtml(text: string): string {
  return text.replace(
    /[&<>"]/g,
    (character) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }[character]};`,
  );
}

/**
 * swagger-ui-express's own template takes text as markup, so the page is written here. Its URLs are
 * relative, from `folder`, and so hold under whatever prefix a proxy strips.
 */
export function renderPage(ui: UiOptions, documentTitle: string, folder: string): string {
  const at = escapeHtml(folder);
  const css = (ui.css ?? ui.customCss ?? '').replaceAll('<', '\\3c ');
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(ui.title ?? ui.customSiteTitle ?? documentTitle)}</title>
<link rel="icon" type="image/png" href="${at}favicon-32x32.png">
<link rel="stylesheet" href="${at}swagger-ui.css">
<style>body { margin: 0 } ${css}</style>
</head>
<body>
<div id="swagger-ui"></div>
<script src="${at}swagger-ui-bundle.js"></script>
<script src="${at}swagger-ui-init.js"></script>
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
 */
export function renderScript(ui: UiOptions, depth: number): string {
  const { title, css, customSiteTitle, customCss, swaggerOptions, ...flat } = ui;
  return `(async () => {
  const options = ${toSource({ ...flat, ...swaggerOptions })};
  const folder = new URL('.', document.currentScript.src);
  folder.username = folder.password = '';
  const prefix = new URL('./' + '../'.repeat(${depth}), folder).pathname.slice(0, -1);
  const spec = await (await fetch(new URL('openapi.json', folder))).json();
  if (!spec.servers?.length) spec.servers = [{ url: '/' }];
  const items = Object.values(spec.paths);
  const owners = [spec, ...items, ...items.flatMap((item) => Object.values(item ?? {}))];
  for (const server of owners.flatMap((owner) => owner?.servers ?? [])) {
    const isPath = /^\\/(?!\\/)/.test(server.url);
    if (isPath && !(server.url + '/').startsWith(prefix + '/')) {
      server.url = prefix + server.url.replace(/\\/$/, '');
    }
  }
  window.ui = SwaggerUIBundle({
    dom_id: '#swagger-ui',
    spec,
    deepLinking: true,
    validatorUrl: null,
    oauth2RedirectUrl: new URL('oauth2-redirect.html', folder).href,
    ...options,
  });
  if (options.oauth) window.ui.initOAuth(options.oauth);
})();
`;
}

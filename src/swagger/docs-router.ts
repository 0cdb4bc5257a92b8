import express, { type Request, type RequestHandler, type Response, type Router } from 'express';
import type * as Yaml from 'yaml';
import { pathOf } from '../context/log.js';
import type { OpenApiDocument } from '../openapi/types.js';
import { loadLibrary } from '../startup/load-library.js';
import { once } from '../startup/once.js';
import { readSwaggerUiFile } from '../startup/package-files.js';
import { serveAsset } from './docs-assets.js';
import { contentSecurityPolicy } from './docs-csp.js';
import { checkUi, renderPage, renderScript, type UiOptions } from './docs-page.js';

/** The distribution's other files include a demo page that calls another host. */
const ASSETS = [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'favicon-32x32.png',
  'oauth2-redirect.html',
  'oauth2-redirect.js',
];

export function toYaml(document: OpenApiDocument): string {
  // Quoted as YAML 1.1 would need, for the many readers that take `no` and `2024-01-01` for more.
  return loadLibrary<typeof Yaml>('yaml').stringify(document, { compat: 'yaml-1.1' });
}

/** Swagger UI and the document, to be mounted at `path`. `current` gives the document as JSON text. */
export function docsRouter(
  path: string,
  ui: UiOptions,
  guards: readonly RequestHandler[],
  current: () => string,
): Router {
  checkUi(ui);
  const script = renderScript(ui, path.split('/').filter(Boolean).length);
  let last: { text: string; title: string; policy: string; yaml: () => string } | undefined;
  function latest(): NonNullable<typeof last> {
    const text = current();
    if (last?.text !== text) {
      const document = JSON.parse(text) as OpenApiDocument;
      const policy = contentSecurityPolicy(document);
      last = { text, title: document.info.title, policy, yaml: once(() => toYaml(document)) };
    }
    return last;
  }

  /** For both pages: Swagger UI, and the one that an OAuth pop-up returns to. */
  const pageHeaders: RequestHandler = (_req, res, next) => {
    res.removeHeader('Content-Security-Policy-Report-Only');
    res.setHeader('Content-Security-Policy', latest().policy);
    // On plain HTTP these two only bring console errors, and the first cuts the pop-up off.
    res.removeHeader('Cross-Origin-Opener-Policy');
    res.removeHeader('Origin-Agent-Cluster');
    next();
  };

  function sendPage(req: Request, res: Response): void {
    const lastSegment = pathOf(req.originalUrl).split('/').at(-1);
    const folder = lastSegment && lastSegment !== 'index.html' ? `./${lastSegment}/` : './';
    res.type('html').send(renderPage(ui, latest().title, folder));
  }

  // The guards go on each route: mounted at `/`, they would otherwise cover the whole API.
  const router = express
    .Router()
    .get(['/', '/index.html'], ...guards, pageHeaders, sendPage)
    .get('/openapi.json', ...guards, (_req, res) => void res.type('json').send(latest().text))
    .get(
      '/openapi.yaml',
      ...guards,
      (_req, res) => void res.type('application/yaml').send(latest().yaml()),
    )
    .get('/swagger-ui-init.js', ...guards, (_req, res) => void res.type('js').send(script));
  for (const file of ASSETS) {
    router.get(`/${file}`, ...guards, pageHeaders, serveAsset(file, readSwaggerUiFile));
  }
  return router;
}

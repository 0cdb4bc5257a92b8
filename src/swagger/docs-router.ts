import express, { type Request, type RequestHandler, type Response, type Router } from 'express';
import { toYaml } from '../openapi/to-yaml.js';
import type { OpenApiDocument } from '../openapi/types.js';
import { once } from '../startup/once.js';
import { serveAsset } from './docs-assets.js';
import { contentSecurityPolicy } from './docs-csp.js';
import { providerOf, renderPage, renderScript, type UiOptions } from './docs-page.js';
import { withSamples } from './page-samples.js';

/** All that is served of one state of the document. */
interface Forms {
  text: string;
  title: string;
  policy: string;
  yaml(): Promise<string>;
  sampled(): string;
}

function formsOf(text: string): Forms {
  const parsed = (): OpenApiDocument => JSON.parse(text) as OpenApiDocument;
  const document = parsed();
  return {
    text,
    title: document.info?.title ?? 'API',
    policy: contentSecurityPolicy(document),
    yaml: once(() => toYaml(parsed())),
    sampled: once(() => JSON.stringify(withSamples(parsed()))),
  };
}

/**
 * A gateway may add or drop the last slash, so the server cannot know whether the browser stands in
 * the docs' folder or beside it. The page always names the folder, and its files are served both
 * there and in a folder of the same name inside it.
 */
function folderOf(req: Request): string {
  const name = req.baseUrl.split('/').at(-1);
  return name ? `${name}/` : '';
}

/** The docs page and the document, to be mounted at `path`. `current` gives the document as JSON text. */
export function docsRouter(
  path: string,
  ui: UiOptions,
  guards: readonly RequestHandler[],
  current: () => string,
): Router {
  const provider = providerOf(ui);
  const depth = path.split('/').filter(Boolean).length;
  let last: Forms | undefined;
  function latest(): Forms {
    const text = current();
    return last?.text === text ? last : (last = formsOf(text));
  }

  /** For both pages: the docs, and the one that an OAuth pop-up returns to. */
  const pageHeaders: RequestHandler = (_req, res, next) => {
    res.removeHeader('Content-Security-Policy-Report-Only');
    res.setHeader('Content-Security-Policy', latest().policy);
    // On plain HTTP these two only bring console errors, and the first cuts the pop-up off.
    res.removeHeader('Cross-Origin-Opener-Policy');
    res.removeHeader('Origin-Agent-Cluster');
    next();
  };

  function sendPage(req: Request, res: Response): void {
    const folder = req.path === '/' ? folderOf(req) : '';
    res.type('html').send(renderPage(provider, ui, latest().title, folder));
  }

  function sendJson(req: Request, res: Response): void {
    res.type('json').send(req.url.endsWith('?samples') ? latest().sampled() : latest().text);
  }

  async function sendYaml(_req: Request, res: Response): Promise<void> {
    const text = await latest().yaml();
    res.type('application/yaml').send(text);
  }

  function sendScript(req: Request, res: Response): void {
    res.type('js').send(renderScript(provider, ui, depth, req.params.folder ? '..' : '.'));
  }

  const inOwnFolder: RequestHandler = (req, _res, next) =>
    req.params.folder === undefined || req.path.startsWith(`/${folderOf(req) || '/'}`)
      ? next()
      : next('route');

  // The guards go on each route: mounted at `/`, they would otherwise cover the whole API.
  const router = express.Router().get(['/', '/index.html'], ...guards, pageHeaders, sendPage);
  const serveFile = (name: string, ...handlers: RequestHandler[]): unknown =>
    router.get([`/${name}`, `/:folder/${name}`], inOwnFolder, ...guards, ...handlers);
  serveFile('openapi.json', sendJson);
  serveFile('openapi.yaml', sendYaml);
  serveFile(provider.scripts[1], sendScript);
  for (const [name, read] of provider.assets) serveFile(name, pageHeaders, serveAsset(name, read));
  return router;
}

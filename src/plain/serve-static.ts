import { realpath, stat } from 'node:fs/promises';
import { extname, join, resolve, sep } from 'node:path';
import express, { type Request, type RequestHandler } from 'express';
import { match } from 'path-to-regexp';
import { checkPath } from '../router/check-path.js';
import { checkKeys, checkOption } from '../startup/check-options.js';

export interface ServeStaticOptions {
  /** The folder, absolute or from the working directory. Default `public`. */
  path?: string;
  /** Express paths that never get the index page, nor does what is under them. Default `/api{/*path}`. */
  exclude?: string | readonly string[];
}

const INDEX = 'index.html';
/** A name that starts with a dot, `..` included, but for the one folder that standards put there. */
const HIDDEN = /(?!^\/\.well-known(\/|$))\/\.|[\\\0]/;
const ASSET =
  /^\.([cm]?js|css|map|wasm|json|webmanifest|xml|txt|csv|pdf|zip|html?|ico|png|jpe?g|gif|svg|webp|avif|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav)$/i;

/** The path as the file system would see it, or nothing where it may not name a file. */
function visiblePath(encoded: string): string | undefined {
  try {
    const path = decodeURIComponent(encoded).replace(/\/+/g, '/');
    return HIDDEN.test(path) ? undefined : path;
  } catch {
    return undefined;
  }
}

/** By real paths, since `express.static` follows a symbolic link wherever it leads. */
async function holdsFile(root: string, path: string): Promise<boolean> {
  try {
    const [folder, real] = await Promise.all([realpath(root), realpath(join(root, path))]);
    if (!join(real, sep).startsWith(join(folder, sep))) return false;
    const found = await stat(real);
    return found.isDirectory() ? await holdsFile(root, join(path, INDEX)) : found.isFile();
  } catch {
    return false;
  }
}

/** `/users/jane.doe` is a page, but only to a browser that asks for one by name. */
function wantsPage(req: Request, path: string): boolean {
  const extension = extname(path);
  if (path.startsWith('/.') || ASSET.test(extension) || !req.accepts('html')) return false;
  return extension === '' || req.accepts().includes('text/html');
}

/**
 * Serves a single-page app: its files, and its index page for the paths that the page routes
 * itself. A missing asset and an excluded path pass on, to later routes or the 404.
 */
export function serveStatic(options: ServeStaticOptions = {}): RequestHandler {
  const where = 'serveStatic()';
  checkKeys(options, ['path', 'exclude'], where);
  const { path: folder = 'public', exclude = '/api{/*path}' } = options;
  checkOption(typeof folder === 'string' && folder !== '', where, 'path', 'the name of a folder');
  const root = resolve(folder);
  const files = express.static(root, { dotfiles: 'allow' });
  const excluded = [exclude].flat().map((pattern) => {
    checkPath(pattern, `${where} exclude`);
    return match(pattern.replace(/\/$/, ''), { end: false, decode: false });
  });

  return async function serveStatic(req, res, next) {
    const path = visiblePath(req.path);
    if (path === undefined || (req.method !== 'GET' && req.method !== 'HEAD')) return next();
    if (await holdsFile(root, path)) return files(req, res, next);
    if (excluded.some((matches) => matches(path) || matches(req.baseUrl + path))) return next();
    // A cache must not give the page to a client that was refused it, nor the other way round.
    res.vary('Accept');
    if (!wantsPage(req, path) || !(await holdsFile(root, INDEX))) return next();
    res.sendFile(INDEX, { root });
  };
}

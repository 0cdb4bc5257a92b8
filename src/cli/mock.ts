import { resolve } from 'node:path';
import { bootstrap } from '../bootstrap/bootstrap.js';
import type { Version } from '../openapi/versions.js';
import { mockApp } from './mock-app.js';
import { UsageError, type Terminal } from './terminal.js';
import { watchFiles } from './watch-files.js';

export async function runMock(
  file: string,
  { port, watch, openapi }: { port?: string; watch?: boolean; openapi?: Version },
  { out, err }: Terminal,
): Promise<void> {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= 65_535)) {
    throw new UsageError('--port takes a number from 0 to 65535.');
  }
  const info = (line: string): void => out(`${line}\n`);
  const warn = (line: string): void => err(`${line}\n`);
  // Why a request was refused is logged as debug, and is what a mock's user needs most.
  const logger = { info, warn, error: warn, debug: warn };
  let mock = await mockApp(file, logger, openapi);
  const { expressiveServer, serve } = bootstrap({ logger });
  const app = expressiveServer()
    .withRoutes((req, res, next) => mock.app(req, res, next))
    .build();
  const { url } = await serve(app, {
    port: port === undefined ? undefined : Number(port),
    silent: true,
  });

  async function reload(): Promise<string[]> {
    try {
      mock = await mockApp(file, logger, openapi);
      info(`Reloaded ${file}`);
    } catch (error) {
      warn(`${(error as Error).message} The mock goes on as it was.`);
    }
    return [...new Set([resolve(file), ...mock.files])];
  }
  if (watch) watchFiles([...new Set([resolve(file), ...mock.files])], reload);
  info(`Mocking ${file} at ${url}${mock.base && ` and at ${url}${mock.base}`}`);
  info(`Swagger UI: ${url}/api-docs`);
}

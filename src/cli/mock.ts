import { bootstrap } from '../bootstrap/bootstrap.js';
import { UsageError, type Terminal } from './terminal.js';

export async function runMock(
  file: string,
  port: string | undefined,
  { out, err }: Terminal,
): Promise<void> {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= 65_535)) {
    throw new UsageError('--port takes a number from 0 to 65535.');
  }
  const info = (line: string): void => out(`${line}\n`);
  const warn = (line: string): void => err(`${line}\n`);
  const { expressiveServer, routerFromSpec, serve } = bootstrap({
    logger: { info, warn, error: warn, debug() {} },
  });
  const router = await routerFromSpec(file, {}, { mock: true });
  // A mock is mostly called from a page under development, on another port.
  const app = expressiveServer().withCors().withMorgan().withSwagger().withRoutes(router).build();
  const { url } = await serve(app, {
    port: port === undefined ? undefined : Number(port),
    silent: true,
  });
  info(`Mocking ${file} at ${url}`);
  info(`Swagger UI: ${url}/api-docs`);
}

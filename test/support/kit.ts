import { once } from 'node:events';
import { bootstrap } from 'expressive-kit';
import { onTestFinished } from 'vitest';

/** A logger that keeps what it is told, by level. */
export function recordingLogger() {
  const logs = { info: [], warn: [], error: [], debug: [] } as Record<string, string[]>;
  const level = (name) => (line) => void logs[name].push(line);
  const logger = {
    info: level('info'),
    warn: level('warn'),
    error: level('error'),
    debug: level('debug'),
  };
  return { logger, logs };
}

/** A bootstrap with one router, whose log lines and alerts are recorded. */
export function createKit(options = {}, routerOptions = {}): any {
  const { logger, logs } = recordingLogger();
  const alerts = [];
  const kit = bootstrap({ logger, alertHandler: (error) => void alerts.push(error), ...options });
  const { router, addRoute } = kit.expressiveRouter(routerOptions);
  const build = () => kit.expressiveServer().withRoutes(router).build();
  return { ...kit, router, addRoute, build, logs, alerts };
}

/** Serves an app on a free loopback port until the test ends, and gives its URL. */
export async function listen(app) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

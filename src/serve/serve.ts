import { once as onceEmitted } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { isIPv6, Server, type AddressInfo } from 'node:net';
import type { Application } from 'express';
import { attachLifecycle } from '../context/lifecycle.js';
import type { Settings } from '../declaration/settings.js';
import { toError } from '../errors/map-error.js';
import { createAppServer } from '../express/ready-prototypes.js';
import { http } from '../startup/node-http.js';
import { once } from '../startup/once.js';
import { StartupError } from '../startup/startup-error.js';
import { Connections } from './connections.js';
import { adaptHttp2 } from './http2.js';
import { resolveServeOptions, type ServeOptions } from './serve-options.js';
import { shutDown } from './shutdown.js';
import { joinSignals } from './signals.js';

export interface RunningServer<NodeServer extends Server = HttpServer> {
  /** As `http://localhost:3000`, with no trailing slash. */
  url: string;
  port: number;
  server: NodeServer;
  /** Shuts down as a signal would, `onShutdown` included, but does not end the process. */
  close(): Promise<void>;
}

export type Serve = <Target extends Application | Server>(
  appOrServer: Target,
  options?: ServeOptions,
) => Promise<RunningServer<Target extends Server ? Target : HttpServer>>;

/** Above the 60 s of common proxies, which otherwise reuse a socket just as Node closes it. */
const KEEP_ALIVE_MS = 65_000;

function serverFor(target: unknown): Server {
  // On Bun, an HTTP server is no instance of the first.
  if (target instanceof Server || target instanceof http.Server) return target;
  if (typeof target !== 'function') {
    const fix = 'Give it what build() returns, or an HTTP, HTTPS or HTTP/2 server.';
    throw new StartupError('APP_INVALID', 'serve()', `this is no app and no server. ${fix}`);
  }
  const server = createAppServer(target as Application);
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  return server;
}

function urlOf(server: Server, host: string | undefined, port: number): string {
  const name = host === undefined || host === '0.0.0.0' || host === '::' ? 'localhost' : host;
  const scheme = 'setSecureContext' in server ? 'https' : 'http';
  return `${scheme}://${isIPv6(name) ? `[${name}]` : name}:${port}`;
}

export async function serve(
  settings: Settings,
  target: Application | Server,
  options: ServeOptions = {},
): Promise<RunningServer<Server>> {
  const { log, alertHandler, background } = settings;
  const { host, seconds, delaySeconds, handlesSignals, ...wanted } = resolveServeOptions(options);
  const { silent = false, onShutdown } = options;
  const server = serverFor(target);
  const wasListening = server.listening;
  if (!wasListening) await onceEmitted(server.listen({ port: wanted.port, host }), 'listening');

  const connections = new Connections(server);
  const apps = server.listeners('request').filter((listener) => 'handle' in listener);
  const [lifecycle, detach] = attachLifecycle([server, ...apps]);
  // A built app does this for itself, but it may be mounted in a plain one.
  if (apps.length > 0 && 'updateSettings' in server) server.prependListener('request', adaptHttp2);
  // Running out of file descriptors fails one connection, and need not end the rest.
  server.on('error', (error) => log.error('The server failed', error));

  const { address, port } = server.address() as AddressInfo;
  const url = urlOf(server, wasListening ? address : host, port);
  const impatience = new AbortController();
  const stop = once(() =>
    shutDown({
      connections,
      lifecycle,
      background,
      delaySeconds,
      seconds,
      onShutdown,
      givenUp: impatience.signal,
      log,
    }).finally(detach),
  );
  const leave =
    handlesSignals &&
    joinSignals({
      seconds: delaySeconds + seconds,
      silent,
      owner: settings,
      report(what, thrown, isFirst) {
        const error = toError(thrown);
        log.error(what, error);
        // The alert itself may be what fails.
        if (isFirst) log.guard('alertHandler', () => alertHandler?.(error));
      },
      stop(reason) {
        if (!silent) log.info(`${reason}: shutting down ${url} within ${delaySeconds + seconds} s`);
        return stop();
      },
      cut(signal) {
        log.warn(`${signal}, a second signal: cutting the connections of ${url}`);
        connections.cut();
        impatience.abort();
      },
    });
  const close = once(async () => {
    await stop();
    if (leave) leave();
  });

  if (!silent) log.info(`Listening on ${url}`);
  return { url, port, server, close };
}

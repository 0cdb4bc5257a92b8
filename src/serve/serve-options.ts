import { isProd } from '../context/environment.js';
import { checkKeys, checkOption, checkTypes } from '../startup/check-options.js';

export interface ServeOptions {
  /** Default: `PORT`, else 3000. With 0, any free port. */
  port?: number | string;
  /** Default: `HOST`, else every interface in production and `localhost` elsewhere. */
  hostname?: string;
  /** Says nothing of starting and stopping. Failures are still logged. */
  silent?: boolean;
  /**
   * The seconds that a shutdown may take. Default, and `true`: 5. With `false` or 0, SIGINT and
   * SIGTERM are left alone, as they are by default under `CI` or `NODE_ENV=test`.
   */
  gracefulShutdown?: boolean | number;
  /** The seconds between readiness turning 503 and the port closing, before that deadline. Default 0. */
  shutdownDelay?: number;
  /** Runs after the last request, within the same deadline: close pools and clients here. */
  onShutdown?: () => unknown;
}

interface Resolved {
  port: number;
  host: string | undefined;
  seconds: number;
  delaySeconds: number;
  handlesSignals: boolean;
}

const WHERE = 'serve()';
const DEFAULT_SECONDS = 5;
/** Node runs a longer timer at once. */
const MAX_SECONDS = 2_147_483;

function resolvePort(given: ServeOptions['port']): number {
  // Node would take any other text for the path of a socket.
  const text = `${given ?? (process.env.PORT || 3000)}`.trim();
  const valid = /^\d+$/.test(text) && Number(text) <= 65_535;
  const name = given === undefined ? 'The environment variable PORT' : 'port';
  checkOption(valid, WHERE, name, 'a whole number from 0 to 65535');
  return Number(text);
}

function isSeconds(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && value <= MAX_SECONDS;
}

function isTestRun(): boolean {
  const { CI = '', NODE_ENV } = process.env;
  return NODE_ENV === 'test' || !/^(|0|false)$/i.test(CI);
}

export function resolveServeOptions(options: ServeOptions): Resolved {
  checkKeys(
    options,
    ['port', 'hostname', 'silent', 'gracefulShutdown', 'shutdownDelay', 'onShutdown'],
    WHERE,
  );
  checkTypes(options, { hostname: 'string', silent: 'boolean', onShutdown: 'function' }, WHERE);
  const { gracefulShutdown: graceful = !isTestRun(), shutdownDelay = 0 } = options;
  const valid = isSeconds(graceful) || typeof graceful === 'boolean';
  checkOption(valid, WHERE, 'gracefulShutdown', 'a number of seconds, or a boolean');
  checkOption(isSeconds(shutdownDelay), WHERE, 'shutdownDelay', 'a number of seconds');
  return {
    port: resolvePort(options.port),
    host: options.hostname || process.env.HOST || (isProd() ? undefined : 'localhost'),
    seconds: (isSeconds(graceful) && graceful) || DEFAULT_SECONDS,
    delaySeconds: shutdownDelay,
    handlesSignals: Boolean(graceful),
  };
}

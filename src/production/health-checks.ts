import { toError } from '../errors/map-error.js';
import type { ErrorPolicy } from '../errors/policy.js';

/** Fails by throwing, by returning `false`, or by taking too long. */
export type HealthCheck = () => unknown;

export interface FailedCheck {
  check: string;
  reason: 'failed' | 'timeout';
}

type Failure = Pick<FailedCheck, 'reason'> & { cause: unknown };

async function run(check: HealthCheck, timeoutMs: number): Promise<Failure | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<Failure>((resolve) => {
    timer = setTimeout(resolve, timeoutMs, {
      reason: 'timeout',
      cause: `No answer within ${timeoutMs} ms`,
    });
  });
  try {
    const verdict = Promise.resolve(check()).then((result): Failure | undefined =>
      result === false ? { reason: 'failed', cause: 'It returned false' } : undefined,
    );
    return await Promise.race([verdict, late]);
  } catch (cause) {
    return { reason: 'failed', cause };
  } finally {
    clearTimeout(timer);
  }
}

/** Runs all checks side by side. Probes poll, so only a change is logged and alerted. */
export function watchChecks(
  checks: Record<string, HealthCheck>,
  timeoutMs: number,
  { log, alertHandler }: ErrorPolicy,
): () => Promise<FailedCheck[]> {
  const failing = new Set<string>();
  let running: Promise<FailedCheck[]> | undefined;

  async function judge([name, check]: [string, HealthCheck]): Promise<FailedCheck[]> {
    const failure = await run(check, timeoutMs);
    if (!failure) {
      if (failing.delete(name)) log.info(`The health check "${name}" passes again`);
      return [];
    }
    if (!failing.has(name)) {
      failing.add(name);
      const [message, cause] = [`The health check "${name}" fails`, toError(failure.cause)];
      log.error(message, cause);
      log.guard('alertHandler', () => alertHandler?.(new Error(message, { cause })));
    }
    return [{ check: name, reason: failure.reason }];
  }

  // Anyone may probe, at any rate: probes that overlap share a run, to spare what is checked.
  return () =>
    (running ??= Promise.all(Object.entries(checks).map(judge)).then((failed) => {
      running = undefined;
      return failed.flat();
    }));
}

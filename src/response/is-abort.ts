/** Where libraries keep the error that they wrap. */
const WRAPPED = ['cause', 'reason', 'original', 'originalError', 'parent', 'errors'];
const MAX_DEPTH = 6;
const ABORTED = /abort|cancell?(ed|error)/i;

/** Whether an error is, or wraps, the reason of an abort or a library's own word for one. */
export function echoesAbort(error: unknown, reason: unknown, depth = MAX_DEPTH): boolean {
  if (error === reason) return true;
  if (typeof error !== 'object' || error === null || depth === 0) return false;
  if (Array.isArray(error))
    return error.length > 0 && error.every((each) => echoesAbort(each, reason, depth - 1));
  const { name, code, constructor } = error as Error & { code?: unknown };
  // A socket that timed out is ECONNABORTED, and a failure of its own.
  const words = [name, constructor?.name, code === 'ECONNABORTED' ? undefined : code];
  return (
    words.some((word) => typeof word === 'string' && ABORTED.test(word)) ||
    WRAPPED.some((key) => key in error && echoesAbort(Reflect.get(error, key), reason, depth - 1))
  );
}

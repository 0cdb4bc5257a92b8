import { isObject } from '../startup/check-options.js';
import { ResponseMismatch, describeIssues } from './check-result.js';
import type { Exchange } from './exchange.js';
import type { Output } from './output.js';

/** A redirect is a success where it is the route's usual answer. */
export function coversStatus(output: Output, status: number): boolean {
  return status < 300 || status === output.status;
}

/** Holds a success to its route's `responseHeaders`. `more` is what `writeHead` was given. */
export function checkHeaders(
  { res, output }: Exchange,
  status: number,
  more?: unknown,
): Promise<void> | undefined {
  if (output?.headers === undefined || !coversStatus(output, status)) return undefined;
  const headers: Record<string, unknown> = res.getHeaders();
  for (const [name, value] of Object.entries(isObject(more) ? more : {}))
    headers[name.toLowerCase()] = value;
  const judge = ({ issues }: Awaited<typeof checked>): undefined => {
    if (issues) throw new ResponseMismatch(output, describeIssues(issues, 'headers'));
  };
  const checked = output.headers.check(headers);
  return checked instanceof Promise ? checked.then(judge) : judge(checked);
}

import { isObject } from '../startup/check-options.js';
import { ResponseMismatch, describeIssues } from './check-result.js';
import type { Exchange } from './exchange.js';

/** Holds a success to its route's `responseHeaders`. `more` is what `writeHead` was given. */
export function checkHeaders(
  { res, output }: Exchange,
  status: number,
  more?: unknown,
): Promise<void> | undefined {
  if (output?.headers === undefined || status >= 300) return undefined;
  const headers: Record<string, unknown> = res.getHeaders();
  for (const [name, value] of Object.entries(isObject(more) ? more : {}))
    headers[name.toLowerCase()] = value;
  const judge = ({ issues }: Awaited<typeof checked>): undefined => {
    if (issues) throw new ResponseMismatch(output, describeIssues(issues, 'headers'));
  };
  const checked = output.headers.check(headers);
  return checked instanceof Promise ? checked.then(judge) : judge(checked);
}

import type { RouteRecord } from '../declaration/record.js';
import { hasNoContent } from '../http/http-status.js';
import { sendEvents } from '../response/events.js';
import { isResult } from '../response/returned-value.js';
import { sendResult } from '../response/send.js';
import { isWebResponse } from '../response/web-response.js';
import { mayReturnEarly } from './answers-later.js';
import { handlerRole, type Handler, type Role } from './run-handler.js';

/** What a declared route makes of the value that its handler returns. */
export function roleOfHandler({ output, settings }: RouteRecord, handler: Handler): Role {
  const { status, responses, events, label } = output;
  const isBodiless =
    status < 300 && (hasNoContent(status) || responses?.get(status)?.kind === 'empty');
  if (isBodiless && mayReturnEarly(handler)) {
    settings.log.warnOnce(
      `${label} has no content, so it answers ${status} as soon as its handler returns undefined, even if next(error) follows. Make the handler async and await its work, return the promise of that work, or return res and answer later.`,
    );
  }
  const role = handlerRole(handler, true, (exchange, value) => {
    const { res } = exchange;
    if (isResult(exchange, value)) {
      if (events && !isWebResponse(value)) sendEvents(exchange, output, value);
      else sendResult(exchange, value);
    } else if (value === undefined) {
      const isEmpty =
        (hasNoContent(status) && res.statusCode === status) ||
        responses?.get(res.statusCode)?.kind === 'empty';
      // A route that only redirects has not done so until there is a place to go.
      const isEarly =
        res.statusCode >= 300 && res.statusCode === status && !res.hasHeader('location');
      if (isEmpty && !(isEarly && role.reachesResponse())) res.end();
      else if (responses && !role.reachesResponse()) sendResult(exchange, value);
    }
  });
  return role;
}

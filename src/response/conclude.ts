import type { Claim } from './answer.js';
import { checkHeaders } from './check-headers.js';
import type { Exchange } from './exchange.js';
import { addHeaders, type ResponseHeaders } from './headers.js';

/** Goes on with a value, at once or when its promise settles, unless a failure has come by then. */
export function whenReady(
  { answer }: Exchange,
  claim: Claim,
  value: unknown,
  proceed: (value: unknown) => void,
): void {
  if (!(value instanceof Promise)) return proceed(value);
  value
    .then((settled) => answer.holds(claim, 'preparing') && proceed(settled))
    .catch((error: unknown) => answer.abandon(claim, error));
}

/** The last steps of each answer that is whole: its headers' check, the commit, and the write. */
export function sendChecked(exchange: Exchange, claim: Claim, write: () => void): void {
  const checking = checkHeaders(exchange, exchange.res.statusCode);
  if (checking) whenReady(exchange, claim, checking, () => exchange.answer.conclude(write));
  else exchange.answer.conclude(write);
}

/** Sets headers that a failure takes back. */
export function addSuccessHeaders(exchange: Exchange, headers: ResponseHeaders | undefined): void {
  if (headers) addHeaders(exchange.res, headers, (exchange.savedHeaders ??= new Map()));
}

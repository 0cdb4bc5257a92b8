import type { Request } from 'express';
import { withLongNumbers } from '../schema/long-numbers.js';

// Middlewares see `req.body` as `JSON.parse` gives it, so the digits that it lost travel beside it.

const DIGITS = Symbol('digits');

type Noted = Request & { [DIGITS]?: string | null };

/** For a body with long numbers. `json` is `null` where another parser has had the text. */
export function keepDigits(req: Noted, json: string | null): void {
  req[DIGITS] ??= json;
}

/** The body as `convert` has to be given it. */
export function bodyWithDigits(req: Noted): unknown {
  const json = req[DIGITS];
  return json === undefined ? req.body : withLongNumbers(req.body, json);
}

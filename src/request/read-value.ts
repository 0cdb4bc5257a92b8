import { converting, type Check } from '../schema/reread.js';
import type { Reading } from '../schema/fits.js';
import type { Shape } from '../schema/shape.js';
import type { Checked } from '../schema/types.js';
import { withAdvice } from './advice.js';
import { withoutBlanks } from './blanks.js';

/** Each round validates the whole part again, and a field's refinement may hide another's. */
const MAX_ROUNDS = 4;

/** Converts and validates the values of one shape that arrive in one way. */
export function valueReader(shape: Shape, reading: Reading, check: Check): Check {
  const isText = reading.isBlank !== undefined;
  const advise = (checked: Checked, value: unknown): Checked =>
    checked.issues ? { issues: withAdvice(checked.issues, shape, value, isText) } : checked;
  const read = converting(shape, reading, (value) => {
    const checked = check(value);
    return checked instanceof Promise
      ? checked.then((settled) => advise(settled, value))
      : advise(checked, value);
  });
  if (!reading.isForm) return read;

  function settle(checked: Checked, raw: unknown, round: number): ReturnType<Check> {
    const fewer = checked.issues && round < MAX_ROUNDS && withoutBlanks(shape, raw, checked.issues);
    return fewer ? attempt(fewer, round + 1) : checked;
  }
  function attempt(raw: unknown, round = 1): ReturnType<Check> {
    const checked = read(raw);
    return checked instanceof Promise
      ? checked.then((settled) => settle(settled, raw, round))
      : settle(checked, raw, round);
  }
  return attempt;
}

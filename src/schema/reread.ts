import { isDeepStrictEqual } from 'node:util';
import { convert, type Doubt } from './convert.js';
import type { Reading } from './fits.js';
import { alternativesOf, findShape } from './inspect-shape.js';
import type { Shape } from './shape.js';
import type { Checked, Issue } from './types.js';

// A shape cannot show a refinement, so `5` may be read as text for an option that then refuses it,
// where a later option would take the number. Such text is read again as the next option.

export type Check = (value: unknown) => Checked | Promise<Checked>;

/** Each attempt validates the whole part again. */
const MAX_ATTEMPTS = 4;

/** Whether some union in a shape can read one text in two ways. */
function isAmbiguous(shape: Shape): boolean {
  const hasTwoReadings = (node: Shape): boolean =>
    new Set(alternativesOf(node).map(({ kind }) => kind)).size > 1;
  return findShape(shape, hasTwoReadings) !== undefined;
}

function markRefused(root: Doubt, issues: readonly Issue[]): void {
  const refused = new Set<Doubt>();
  for (const { path } of issues) {
    let doubt = root;
    for (const key of path.map(String)) {
      if (!doubt.under.has(key)) doubt.under.set(key, { refusals: 0, under: new Map() });
      doubt = doubt.under.get(key)!;
    }
    refused.add(doubt);
  }
  for (const doubt of refused) doubt.refusals++;
}

function checkEachReading(
  read: (doubt?: Doubt) => unknown,
  check: Check,
): Checked | Promise<Checked> {
  const root: Doubt = { refusals: 0, under: new Map() };
  function attempt(value: unknown, count: number): Checked | Promise<Checked> {
    const settle = (checked: Checked): Checked | Promise<Checked> => {
      if (!checked.issues || count === MAX_ATTEMPTS) return checked;
      markRefused(root, checked.issues);
      const next = read(root);
      return isDeepStrictEqual(next, value) ? checked : attempt(next, count + 1);
    };
    const checked = check(value);
    return checked instanceof Promise ? checked.then(settle) : settle(checked);
  }
  return attempt(read(), 1);
}

/** Converts and checks values of a shape, and tries the other readings of each piece that is refused. */
export function converting(shape: Shape, reading: Reading, check: Check): Check {
  if (!isAmbiguous(shape)) return (raw) => check(convert(shape, raw, reading));
  return (raw) => checkEachReading((doubt) => convert(shape, raw, reading, doubt), check);
}

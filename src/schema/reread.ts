import { convert, type Doubt } from './convert.js';
import type { Reading } from './fits.js';
import { alternativesOf, findShape } from './inspect-shape.js';
import type { Shape } from './shape.js';
import type { Checked, Issue } from './types.js';

// A shape cannot show a refinement, so `5` may be read as text for an option that then refuses it,
// where a later option would take the number. Such text is read again as the next option.

type Check = (value: unknown) => Checked | Promise<Checked>;

/** Each attempt validates the whole part again. */
const MAX_ATTEMPTS = 4;

/** Whether some union in a shape can read one text in two ways. */
export function isAmbiguous(shape: Shape): boolean {
  const hasTwoReadings = (node: Shape): boolean =>
    new Set(alternativesOf(node).map(({ kind }) => kind)).size > 1;
  return findShape(shape, hasTwoReadings) !== undefined;
}

function markRefused(root: Doubt, issues: readonly Issue[], notice: () => void): void {
  const refused = new Set<Doubt>();
  for (const { path } of issues) {
    let doubt = root;
    for (const key of path.map(String)) {
      if (!doubt.under.has(key)) doubt.under.set(key, { refusals: 0, under: new Map(), notice });
      doubt = doubt.under.get(key)!;
    }
    refused.add(doubt);
  }
  for (const doubt of refused) doubt.refusals++;
}

/** Converts and checks a value, and tries the other readings of each piece that is refused. */
export function checkEachReading(
  shape: Shape,
  raw: unknown,
  reading: Reading,
  check: Check,
): Checked | Promise<Checked> {
  let reread = false;
  const notice = (): void => void (reread = true);
  const root: Doubt = { refusals: 0, under: new Map(), notice };

  function attempt(value: unknown, count: number): Checked | Promise<Checked> {
    const settle = (checked: Checked): Checked | Promise<Checked> => {
      if (!checked.issues || count === MAX_ATTEMPTS) return checked;
      markRefused(root, checked.issues, notice);
      reread = false;
      const next = convert(shape, raw, reading, root);
      return reread ? attempt(next, count + 1) : checked;
    };
    const checked = check(value);
    return checked instanceof Promise ? checked.then(settle) : settle(checked);
  }
  return attempt(convert(shape, raw, reading), 1);
}

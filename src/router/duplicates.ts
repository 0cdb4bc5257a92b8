import { spellPath, type Variant } from '../express/path-pattern.js';
import { StartupError } from '../startup/startup-error.js';

/** Notes a route's paths as taken, whatever their parameters are called, or throws if one is. */
export function claimPaths(
  claimed: Map<string, string>,
  method: string,
  variants: readonly Variant[],
  label: string,
): void {
  const keys = variants.map(
    (variant) => `${method} ${spellPath(variant, ({ type }) => `\0${type}`)}`,
  );
  const first = keys.map((key) => claimed.get(key)).find(Boolean);
  if (first) {
    throw new StartupError(
      'ROUTE_DUPLICATE',
      label,
      `${first} is declared already. Remove one, or give it another path or prefix.`,
    );
  }
  for (const key of keys) claimed.set(key, label);
}

import { StartupError } from './startup-error.js';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length]!;
}

/** The fix for an unknown name: its nearest known spelling, or else the whole list. */
export function suggest(name: string, known: readonly string[]): string {
  const [nearest] = known
    .map((option) => ({ option, distance: editDistance(name.toLowerCase(), option.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  return nearest && nearest.distance <= Math.min(2, name.length / 2)
    ? `Did you mean "${nearest.option}"?`
    : `Use one of: ${known.join(', ')}.`;
}

export function checkOption(valid: boolean, where: string, name: string, expected: string): void {
  if (!valid) throw new StartupError('OPTION_INVALID', where, `${name} must be ${expected}.`);
}

/** Refuses a misspelt key, which would otherwise switch its feature off in silence. */
export function checkKeys(
  value: unknown,
  known: readonly string[],
  where: string,
  name = 'options',
): void {
  checkOption(isObject(value), where, name, 'an object');
  for (const key of Object.keys(value as object)) {
    if (known.includes(key)) continue;
    const problem = `unknown key "${key}" in ${name}. ${suggest(key, known)}`;
    throw new StartupError('KEY_UNKNOWN', where, problem);
  }
}

/** Checks the `typeof` of each listed option that is given. */
export function checkTypes(
  options: object,
  types: Record<string, 'boolean' | 'function' | 'number' | 'string'>,
  where: string,
): void {
  for (const [name, type] of Object.entries(types)) {
    const value: unknown = Reflect.get(options, name);
    checkOption(value === undefined || typeof value === type, where, name, `a ${type}`);
  }
}

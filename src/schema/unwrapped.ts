import { EFFECT_FIX } from './effect.js';

const TYPEBOX_FIX = [
  'Wrap it, and its unlisted fields are stripped:',
  `(T) => ({ '~standard': { version: 1, vendor: 'typebox',`,
  'jsonSchema: { input: () => T, output: () => T },',
  'validate: (value) => Value.Check(T, value) ? { value } : { issues: [...Value.Errors(T, value)] } } })',
].join(' ');

/** For a schema of a library that needs a wrapper, what is wrong and how to wrap it. */
export function missingWrapper(given: unknown): string | undefined {
  const value: object = Object(given);
  if ('~kind' in value || Symbol.for('TypeBox.Kind') in value)
    return `a TypeBox schema is no Standard Schema. ${TYPEBOX_FIX}`;
  const isEffect = 'ast' in value && 'pipe' in value;
  return isEffect ? `this Effect schema is no Standard Schema. ${EFFECT_FIX}` : undefined;
}

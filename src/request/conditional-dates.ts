import { alternativesOf, fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { spellHeaderDate } from '../schema/spell-date.js';
import type { Fields } from './field-tree.js';

/** RFC 9110 has a server ignore these two headers when they hold no valid date. */
const CONDITIONAL = /^if-(un)?modified-since$/i;

/** The names of those that a schema takes as dates, and can do without. */
export function conditionalDatesIn(headers: Shape): string[] {
  const isDate = (shape: Shape): boolean =>
    alternativesOf(shape).every(({ kind }) => kind === 'date' || kind === 'null');
  return [...fieldsOf(headers)].flatMap(([name, { shapes, required }]) =>
    CONDITIONAL.test(name) && !required && shapes.every(isDate) ? name : [],
  );
}

export function dropInvalidDates(fields: Fields, names: readonly string[]): Fields {
  for (const name of names) if (!spellHeaderDate(`${fields[name]}`)) delete fields[name];
  return fields;
}

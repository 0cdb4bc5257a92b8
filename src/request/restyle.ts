import type { Limits } from '../context/limits.js';
import { isData } from '../schema/convert.js';
import { AS_IS, Embedded, fits } from '../schema/fits.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import type { Check } from '../schema/reread.js';
import { blankShape, type Shape } from '../schema/shape.js';
import type { Checked, Issue } from '../schema/types.js';
import { extractor, keyOf, misspeltIssue, withMisspelt } from './extract-parameter.js';
import { own, type Fields } from './field-tree.js';
import { embeddedJson } from './parse-json.js';
import type { Sent } from './sent-parameters.js';
import { Misspelt, styleOf, type Style, type Styled } from './styles.js';

export type StyledCheck = (sent: Sent) => ReturnType<Check>;

function unionOf(shapes: Shape[]): Shape {
  return shapes.length === 1 ? shapes[0]! : { ...blankShape(), kind: 'union', options: shapes };
}

function isJson(text: unknown, { form, isFreeText }: Style, limits: Limits): boolean {
  if (typeof text !== 'string' || (form === 'list' && isFreeText)) return false;
  return /^\s*[[{]/.test(text) && embeddedJson(text, 'value', limits) !== undefined;
}

/**
 * Reads the fields that the document gives a style, for an object schema that also takes them in the
 * usual ways: repeated, in brackets or as JSON. So text that is not in its style goes on as it came.
 */
export function restyling(
  shape: Shape,
  parameters: readonly Styled[],
  limits: Limits,
  check: (fields: Fields) => ReturnType<Check>,
): StyledCheck {
  const declared = fieldsOf(shape);
  const taken = new Set(declared.keys());
  const styled = parameters.flatMap((parameter) => {
    const key = keyOf(parameter);
    const [name, field] =
      [...declared].find(([name]) => keyOf({ ...parameter, name }) === key) ?? [];
    if (name === undefined || !field) return [];
    const child = unionOf(field.shapes);
    const extract = extractor({ required: field.required, ...parameter }, child, taken, limits);
    return {
      name,
      key,
      child,
      extract,
      style: styleOf(parameter, child),
      isContent: !!parameter.content,
    };
  });

  return (sent) => {
    const fields = { ...sent.fields };
    const misspelt: Issue[] = [];
    for (const { name, key, child, extract, style, isContent } of styled) {
      const text = own(sent.fields, key);
      const value = !isContent && isJson(text, style, limits) ? text : extract(sent);
      if (value instanceof Misspelt) misspelt.push(misspeltIssue(name, value));
      else if (value !== text && (!(value instanceof Embedded) || fits(child, value, AS_IS, 0)))
        fields[key] = value;
      // The fields of a spread object belong to it, and a strict query must not see them.
      if (style.form !== 'object' || !style.explode || !isData(value) || text !== undefined)
        continue;
      for (const member of Object.keys(value)) if (!taken.has(member)) delete fields[member];
    }
    const checked = check(fields);
    if (misspelt.length === 0) return checked;
    const settle = (result: Checked): Checked => {
      const refused = misspelt.filter(({ path }) =>
        result.issues?.some((issue) => issue.path[0] === path[0]),
      );
      return refused.length > 0 ? withMisspelt(result, refused) : result;
    };
    return checked instanceof Promise ? checked.then(settle) : settle(checked);
  };
}

import { isListed, type Form } from '../read/form.js';
import { tagsOf } from '../read/tags.js';
import { list, quote } from '../words.js';

/** The tags that tell an object from the others of its union: `"type" is "card"`. */
export function variantOf(form: Form, union: readonly Form[]): string | undefined {
  const others = union.filter((other) => other.fields && other !== form);
  const telling = tagsOf(form).filter(([name, value]) =>
    others.some((other) => new Map(tagsOf(other)).get(name) !== value),
  );
  const [name, value] = telling[0] ?? [];
  return name === undefined ? undefined : `${quote(name)} is ${quote(value)}`;
}

/** Names a form that one side has, given the forms of both. */
export function describeForm(form: Form, own: readonly Form[], others: readonly Form[]): string {
  if (form.values) return list([...form.values.values()].map(quote));
  if (form.fields) {
    const variant = variantOf(form, [...own, ...others]);
    if (variant) return `an object whose ${variant}`;
    const names = [...form.fields.named.keys()].map(quote);
    const isOneOfMany = [...own, ...others].filter(({ fields }) => fields).length > 1;
    return isOneOfMany && names.length > 0 ? `an object with ${list(names, 'and')}` : 'an object';
  }
  if (form.items) return 'an array';
  const noun = form.steps.includes(1) ? 'an integer' : `a ${form.kind}`;
  const known = others.find((other) => other.kind === form.kind && isListed(other));
  if (known) return `${noun} other than ${describeForm(known, others, own)}`;
  return form.formats.length > 0 ? `${noun} of the format ${quote(form.formats[0])}` : noun;
}

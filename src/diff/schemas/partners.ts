import { groupBy } from '../group-by.js';
import type { Form } from '../read/form.js';
import { areDisjoint, listedValues, pinned, tagsOf } from '../read/tags.js';
import { quote } from '../words.js';

/** Whether one form could be a changed version of another. Objects with different tags are not. */
export function areAkin(a: Form, b: Form): boolean {
  if (a.kind !== b.kind) return false;
  const others = new Map(tagsOf(b));
  return tagsOf(a).every(([name, value]) => !others.has(name) || others.get(name) === value);
}

function outline(form: Form): string {
  const { kind, min, max, steps, patterns, formats, mediaTypes, fields, values } = form;
  const names = [...(fields?.named.keys() ?? [])].sort();
  const rules = [min, max, steps, patterns, formats, mediaTypes, [...(values?.keys() ?? [])]];
  return quote([kind, rules, names, tagsOf(form)]);
}

function likeness(a: Form, b: Form): number {
  if (!areAkin(a, b)) return 0;
  if (!a.fields) return `${a.formats}` === `${b.formats}` ? 2 : 1;
  const common = [...a.fields.named.keys()].filter((name) => b.fields!.named.has(name)).length;
  const share = common / Math.max(1, a.fields.named.size, b.fields!.named.size);
  return share > 0 && quote(tagsOf(a)) === quote(tagsOf(b)) ? share + 1 : share;
}

/** Gives each form the one on the other side that is most like it, and none of those twice. */
export function partnersOf(forms: readonly Form[], others: readonly Form[]): Map<Form, Form> {
  const partners = new Map<Form, Form>();
  const free = new Set(others);
  const marry = (form: Form, other: Form | undefined): void => {
    if (other && !partners.has(form) && free.delete(other)) partners.set(form, other);
  };
  const sole = (all: readonly Form[], { kind }: Form): Form | undefined => {
    const same = all.filter((each) => each.kind === kind);
    return same.length === 1 ? same[0] : undefined;
  };
  for (const form of forms) if (sole(forms, form)) marry(form, sole(others, form));

  const byOutline = groupBy(free, outline);
  const single = (): Form[] => forms.filter((form) => !partners.has(form));
  for (const form of single()) marry(form, byOutline.get(outline(form))?.shift());

  const couples = single()
    .flatMap((form) => [...free].map((other) => ({ form, other, score: likeness(form, other) })))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  for (const { form, other } of couples) marry(form, other);
  return partners;
}

/** An object whose tag has several values is as many objects, if the other side tells them apart. */
export function splitByTag(form: Form, others: readonly Form[]): Form[] {
  const objects = others.filter(({ fields }) => fields);
  if (!form.fields || objects.length < 2) return [form];
  for (const [name, { shape, required }] of form.fields.named) {
    const values = required ? listedValues(shape) : undefined;
    if (!values || values.length < 2) continue;
    const lists = objects
      .filter((other) => !areDisjoint(form, other))
      .map(({ fields }) => listedValues(fields!.named.get(name)?.shape ?? fields!.rest));
    const isHeld = lists.some((held) => !held || values.every((value) => held.includes(value)));
    if (!isHeld && lists.length > 1) return values.map((value) => pinned(form, name, [value]));
  }
  return [form];
}

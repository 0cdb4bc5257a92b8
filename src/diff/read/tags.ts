import { isListed, type Fields, type Form } from './form.js';
import { keeps } from './rules.js';
import type { Shape } from './shape.js';

/** The values of a shape, if it is a list of them. */
export function listedValues({ drafts }: Shape): unknown[] | undefined {
  if (!drafts.every(isListed)) return undefined;
  return [...new Set(drafts.flatMap(({ values }) => [...values!.values()]))];
}

function tagsIn({ named }: Fields, depth: number): [string, unknown][] {
  return [...named].flatMap(([name, { shape, required }]): [string, unknown][] => {
    if (!required || shape.drafts.length !== 1) return [];
    const { fields } = shape.drafts[0]!;
    if (fields && depth > 0)
      return tagsIn(fields, depth - 1).map(([inner, value]) => [`${name}.${inner}`, value]);
    const values = listedValues(shape);
    return values?.length === 1 ? [[name, values[0]]] : [];
  });
}

/** The required fields of an object that have one value each. An envelope may nest them: `error.code`. */
export function tagsOf({ fields }: Form): [string, unknown][] {
  if (!fields) return [];
  return (fields.tags ??= tagsIn(fields, 1).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** An object, less the values in which a field is not one of these. */
export function pinned(form: Form, name: string, values: unknown[]): Form {
  const fields = form.fields!;
  const field = {
    listed: true,
    home: undefined,
    requiredAt: undefined,
    ...fields.named.get(name),
    shape: fields.shapeOf(name).and({ enum: values }),
    required: true,
  };
  return {
    ...form,
    fields: { ...fields, tags: undefined, named: new Map(fields.named).set(name, field) },
  };
}

function differInValue(a: Form, b: Form): boolean {
  if (a.kind !== b.kind || a.max.value < b.min.value || b.max.value < a.min.value) return true;
  const refuses = (one: Form, other: Form): boolean =>
    other.values !== undefined &&
    [...other.values.values()].every((value) => keeps(one, value) === false);
  return refuses(a, b) || refuses(b, a);
}

function differInField(a: Form, b: Form): boolean {
  for (const [name, { shape, required }] of a.fields!.named) {
    if (!required) continue;
    const { drafts } = b.fields!.named.get(name)?.shape ?? b.fields!.shapeOf(name);
    if (shape.drafts.every((one) => drafts.every((other) => differInValue(one, other))))
      return true;
  }
  return false;
}

/** Whether it is plain, from the forms or their required fields, that no value fits both. */
export function areDisjoint(a: Form, b: Form): boolean {
  if (differInValue(a, b)) return true;
  return a.kind === 'object' && (differInField(a, b) || differInField(b, a));
}

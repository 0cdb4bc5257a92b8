import type { Written } from '../types.js';
import { isListed, KINDS, type Form } from './form.js';
import type { Shapes } from './shape.js';
import { areDisjoint, listedValues, pinned } from './tags.js';
import { listIn } from './written.js';

/** A discriminator's names count, unless the field lists values and none of them is among those. */
function applyTags(draft: Form): Form {
  if (!draft.fields) return draft;
  return draft.pins.reduce((form, { field, values }) => {
    const own = listedValues(form.fields!.shapeOf(field));
    const kept = own?.filter((value) => values.includes(`${value}`)) ?? values;
    return kept.length === 0 || kept.length === own?.length ? form : pinned(form, field, kept);
  }, draft);
}

/** A `oneOf` is an `anyOf` wherever no value fits two branches. Elsewhere it is a rule of its own. */
function markOverlaps(form: Form, all: readonly Form[], shapes: Shapes): Form {
  const overlaps = (of: Written, branch: number): boolean =>
    all.some(
      (other) =>
        other.picks.some((pick) => pick.of === of && pick.branch !== branch) &&
        !areDisjoint(form, other),
    );
  const rules = form.picks
    .filter(({ of, branch }) => overlaps(of, branch))
    .map(({ of }) => shapes.union('oneOf', listIn(of, 'oneOf')));
  return rules.length > 0 ? { ...form, opaque: [...form.opaque, ...rules] } : form;
}

function mergeLists(forms: readonly Form[]): Form[] {
  const lists = KINDS.flatMap((kind) => {
    const same = forms.filter((form) => form.kind === kind && isListed(form));
    if (same.length < 2) return same;
    const values = new Map(same.flatMap((form) => [...form.values!]));
    return { ...same[0]!, values, home: undefined };
  });
  return [...forms.filter((form) => !isListed(form)), ...lists];
}

/** Finishes the forms of a schema, with what takes a look at their fields or at each other. */
export function refine(drafts: readonly Form[], shapes: Shapes): Form[] {
  const tagged = drafts.map(applyTags);
  return mergeLists(tagged.map((form) => markOverlaps(form, tagged, shapes)));
}

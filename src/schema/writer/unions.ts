import { unproven, type Field, type Fields, type Plan } from './plan.js';

// A union gives what its first fitting option makes of a value. That an option's plan does not take
// a value is no proof that its schema refuses it, so a later one may be tried only where it is.

function tagOf({ plan, absent }: Field): ReadonlySet<unknown> | undefined {
  return plan.kind === 'literal' && typeof absent !== 'function' ? plan.values : undefined;
}

function differByTag(earlier: Fields, later: Fields): boolean {
  return later.fields.some((field) => {
    const rival = earlier.fields.find(({ name }) => name === field.name);
    const [ours, theirs] = [field.absent ? undefined : tagOf(field), rival && tagOf(rival)];
    return ours && theirs && [...ours].every((value) => !theirs.has(value));
  });
}

/** Whether the earlier option refuses, or leaves as it is, each value that the later plan takes. */
function givesWay(earlier: Plan, later: Plan): boolean {
  if (earlier.kind === 'literal') return true;
  if (earlier.kind === 'any' || later.kind === 'any') return false;
  if (earlier.kind === 'fields')
    return later.kind === 'fields' ? differByTag(earlier, later) : later.kind !== 'date';
  if (!('tests' in earlier)) return later.kind !== 'list';
  if (earlier.changes !== 'text') return earlier.changes === undefined;
  if (later.kind !== 'literal') return later.kind !== earlier.kind;
  return [...later.values].every((value) => typeof value !== earlier.kind);
}

function flatten(plan: Plan): readonly Plan[] {
  return plan.kind === 'union' ? plan.options.flatMap(flatten) : [plan];
}

/** The options to try in turn. Throws where the first that fits might not be the schema's choice. */
export function optionsOf(union: Plan): readonly Plan[] {
  const options = flatten(union);
  const isSound = options.every((later, at) =>
    options.slice(0, at).every((earlier) => givesWay(earlier, later)),
  );
  return isSound ? options : unproven();
}

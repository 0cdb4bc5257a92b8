import { both, byKey, comparePresence, ends, type Flow } from '../flow.js';
import type { Field, Fields } from '../read/form.js';
import type { Shape } from '../read/shape.js';
import type { Pair } from '../types.js';
import { FIELD_NAMES, OTHER_FIELDS, quote } from '../words.js';
import { join, linkTo, type Comparer, type Comparison, type Finding } from './comparison.js';

type Part = Partial<Comparison>;

function travelling({ named }: Fields, flow: Flow): Map<string, Field> {
  return new Map([...named].filter(([, { shape }]) => shape.note(flow.barred) !== true));
}

/** A field that only the old side lists. A client that sends it still must meet the rule for the rest. */
function compareRemoved(
  flow: Flow,
  step: string,
  [before, after]: Pair<Field | undefined>,
  rest: Shape,
): Finding {
  const at = { step, home: before!.home };
  if (flow.inbound && rest.isNever)
    return { ...at, level: 'breaking', predicate: 'was removed, and is refused' };
  const isDemanded = flow.inbound && after?.required && !before!.required;
  return { ...at, ...comparePresence(flow, [before, isDemanded ? after : undefined])! };
}

function compareField(
  comparer: Comparer,
  step: string,
  pair: Pair<Field | undefined>,
  owners: Pair<Fields>,
): Part {
  const { flow } = comparer;
  const [before, after] = pair;
  if (before && !after && !before.required && owners[1].isEnvelope) return {};
  const shapes = both(owners, (owner, side) => pair[side]?.shape ?? owner.shapeOf(step));
  const links = linkTo(comparer, shapes, step);
  const [wasOffered, isOffered] = both(pair, (field) => field?.listed && !field.shape.isNever);

  if (wasOffered && !isOffered) {
    const isRuled = flow.inbound && !shapes[1].isAny && !shapes[1].isNever;
    return { findings: [compareRemoved(flow, step, pair, shapes[1])], links: isRuled ? links : [] };
  }
  if (isOffered && !before)
    return { findings: [{ ...comparePresence(flow, pair)!, step, home: after!.home }] };
  const change = comparePresence(
    flow,
    both(pair, (field) => field ?? {}),
  );
  const home = after?.requiredAt ?? before?.requiredAt;
  return { findings: change ? [{ ...change, step, home }] : [], links };
}

function compareRest(comparer: Comparer, pair: Pair<Fields>): Part {
  const { flow } = comparer;
  const rests = both(pair, ({ rest }) => rest);
  const [wasClosed, isClosed] = both(rests, ({ isNever }) => isNever);
  if (wasClosed && isClosed) return {};
  if (isClosed)
    return { findings: [{ level: flow.narrowed, predicate: 'no longer allows unlisted fields' }] };
  if (!wasClosed) return { links: linkTo(comparer, rests, OTHER_FIELDS) };
  // Clients put up with a new field, but here the document does not say what may come.
  return {
    findings: [
      { level: flow.inbound ? 'safe' : 'unknown', predicate: 'now allows unlisted fields' },
    ],
  };
}

function comparePatterned(comparer: Comparer, pair: Pair<Fields>): Part[] {
  return byKey(both(pair, ({ patterned }) => patterned)).map(([pattern, [before, after]]) => {
    if (before && after) return { links: linkTo(comparer, [before, after], `/${pattern}/`) };
    const predicate = `${after ? 'now' : 'no longer'} has a rule for the fields that match ${quote(pattern)}`;
    return { findings: [{ level: 'unknown', predicate }] };
  });
}

function compareNeeds(flow: Flow, pair: Pair<Fields>): Finding[] {
  const [sent] = ends(flow, pair);
  const needs = both(pair, (fields) => new Map(fields.needs.map((need) => [quote(need), need])));
  return byKey(needs).flatMap(([, [before, after]]) => {
    if (before && after) return [];
    const [name, step] = (before ?? after)!;
    const level = after ? flow.narrowed : flow.widened;
    const predicate = `is ${after ? 'now' : 'no longer'} required beside ${quote(name)}`;
    return { level: sent.named.get(step)?.required ? 'safe' : level, predicate, step };
  });
}

export function compareObjects(comparer: Comparer, pair: Pair<Fields>): Comparison {
  const named = byKey(both(pair, (fields) => travelling(fields, comparer.flow)));
  const names = both(pair, (fields) => fields.names);
  return join(
    ...named.map(([name, fields]) => compareField(comparer, name, fields, pair)),
    compareRest(comparer, pair),
    ...comparePatterned(comparer, pair),
    { findings: compareNeeds(comparer.flow, pair), links: linkTo(comparer, names, FIELD_NAMES) },
  );
}

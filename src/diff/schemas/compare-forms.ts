import { both, byKey, ends } from '../flow.js';
import type { Form, Opaque } from '../read/form.js';
import type { Pair } from '../types.js';
import { ITEM, quote } from '../words.js';
import { compareObjects } from './compare-objects.js';
import { compareRules } from './compare-rules.js';
import { join, linkTo, type Comparer, type Comparison, type Finding } from './comparison.js';

/** A tuple can end by `maxItems`, or by an item that nothing fits. */
function withLength(form: Form): Form {
  if (!form.items) return form;
  const end = [...form.items.prefix, form.items.rest].findIndex(({ isNever }) => isNever);
  return end < 0 || end >= form.max.value
    ? form
    : { ...form, max: { value: end, exclusive: false } };
}

function compareArrays(comparer: Comparer, pair: Pair<Form>): Comparison {
  const { flow } = comparer;
  const items = both(pair, (form) => form.items!);
  const listed = Math.max(...items.map(({ prefix }) => prefix.length));
  const reached = Math.min(listed + 1, ...pair.map(({ max }) => max.value));
  const links = Array.from({ length: reached }, (_, at) => {
    const shapes = both(items, ({ prefix, rest }) => prefix[at] ?? rest);
    return linkTo(comparer, shapes, at < listed ? `[${at}]` : ITEM);
  }).flat();
  if (items[0].unique === items[1].unique) return { findings: [], links };
  const level = items[1].unique ? flow.narrowed : flow.widened;
  const predicate = `${items[1].unique ? 'no longer' : 'now'} allows an item twice`;
  return {
    findings: [{ level: ends(flow, pair)[0].max.value > 1 ? level : 'safe', predicate }],
    links,
  };
}

function byName(rules: readonly Opaque[]): Map<string, Opaque> {
  const named = new Map<string, Opaque>();
  for (const rule of rules) {
    let key = `${rule.keyword} ${rule.ordered ? rule.data : ''}`;
    while (named.has(key)) key += '+';
    named.set(key, rule);
  }
  return named;
}

function compareOpaque(comparer: Comparer, pair: Pair<Opaque | undefined>): Partial<Comparison> {
  const [before, after] = pair;
  const { keyword } = (before ?? after)!;
  const rule =
    keyword === 'oneOf' ? 'a "oneOf" whose branches may overlap' : `a rule under ${quote(keyword)}`;
  if (!before || !after) {
    const level = ends(comparer.flow, pair)[1] ? 'unknown' : 'safe';
    return { findings: [{ level, predicate: `${after ? 'now' : 'no longer'} has ${rule}` }] };
  }
  const summary = (): Finding => ({ level: 'unknown', predicate: `has a change in ${rule}` });
  if (before.data !== after.data) return { findings: [summary()] };
  const linksFrom = (side: 0 | 1): Comparison['links'] =>
    pair[side]!.shapes.map((shape, at) => ({
      summary,
      *candidates() {
        const others = pair[1 - side]!.shapes;
        for (const other of [others[at]!, ...(before.ordered ? [] : others)])
          yield comparer.shapes(side === 0 ? [shape, other] : [other, shape]);
      },
    }));
  return { links: [...linksFrom(0), ...(before.ordered ? [] : linksFrom(1))] };
}

/** Compares two forms of one kind. */
export function compareForms(comparer: Comparer, given: Pair<Form>): Comparison {
  const pair = both(given, withLength);
  const [before, after] = pair;
  const { findings, links } = join(
    { findings: compareRules(comparer.flow, pair) },
    before.items ? compareArrays(comparer, pair) : {},
    before.fields ? compareObjects(comparer, [before.fields, after.fields!]) : {},
    before.content ? { links: linkTo(comparer, [before.content, after.content!]) } : {},
    ...byKey(both(pair, ({ opaque }) => byName(opaque))).map(([, rules]) =>
      compareOpaque(comparer, rules),
    ),
  );
  const home = after.home ?? before.home;
  return {
    findings: findings.map((finding) =>
      finding.step === undefined ? { home, ...finding } : finding,
    ),
    links,
  };
}

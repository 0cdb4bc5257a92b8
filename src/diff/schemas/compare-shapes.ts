import { both, ends, type Flow } from '../flow.js';
import { isListed, type Form } from '../read/form.js';
import { keeps, valueMap } from '../read/rules.js';
import type { Shape } from '../read/shape.js';
import { tagsOf } from '../read/tags.js';
import { canonical } from '../read/written.js';
import type { Level, Pair } from '../types.js';
import { list, quote, ruleChange } from '../words.js';
import type { Comparer, Comparison, Finding, Link } from './comparison.js';
import { describeForm, variantOf } from './describe-form.js';
import { areAkin, partnersOf, splitByTag } from './partners.js';

const MAX_SPELLED = 100;

/** A short range of integers is a list, if the other side has it as one. */
function spellOut(form: Form, others: readonly Form[]): Form {
  const length = form.max.value - form.min.value + 1;
  const numbers = others.filter(({ kind }) => kind === 'number');
  const isShort = form.steps.includes(1) && length <= MAX_SPELLED;
  if (!isShort || numbers.length === 0 || !numbers.every(isListed)) return form;
  const all = Array.from({ length }, (_, at) => form.min.value + at);
  return { ...form, values: valueMap(all.filter((value) => keeps(form, value))) };
}

/** The listed values that the other side refuses, and those that it may refuse. */
function strays(
  forms: readonly Form[],
  others: readonly Form[],
): Record<'sure' | 'unsure', string[]> {
  const found = { sure: [] as string[], unsure: [] as string[] };
  for (const { kind, values } of forms.filter(isListed)) {
    const takers = others.filter((other) => other.kind === kind);
    for (const value of values!.values()) {
      const results = takers.map((other) => {
        const result = keeps(other, value);
        return result && (other.opaque.length > 0 || other.content?.isAny === false)
          ? undefined
          : result;
      });
      if (!results.includes(true))
        found[results.includes(undefined) ? 'unsure' : 'sure'].push(quote(value));
    }
  }
  return found;
}

function allowance([gone, come]: Pair<string[]>): string {
  if (come.length === 0) return `no longer allows ${list(gone)}`;
  return `now allows ${list(come)}${gone.length > 0 ? ` in place of ${list(gone)}` : ''}`;
}

function compareDefaults(flow: Flow, pair: Pair<Shape>): Finding[] {
  const [before, after] = both(pair, (shape) => shape.note('default'));
  if (!flow.inbound || before === undefined || after === undefined) return [];
  if (canonical(before) === canonical(after)) return [];
  return [{ level: 'unknown', predicate: ruleChange('the default', quote(before), quote(after)) }];
}

/** Each form that may be sent needs one that takes it. */
export function compareShapes(comparer: Comparer, pair: Pair<Shape>): Comparison {
  const { flow } = comparer;
  const [sent, taken] = ends(
    flow,
    both(pair, ({ forms }, side) => {
      const others = pair[1 - side]!.forms;
      return forms.flatMap((form) => splitByTag(spellOut(form, others), others));
    }),
  );
  const [senders, takers] = both([sent, taken], (forms) => forms.filter((form) => !isListed(form)));
  const partners = partnersOf(senders, takers);
  const home = pair[1].home ?? pair[0].home;

  function linkOf(form: Form): Link {
    const partner = partners.get(form);
    function* candidates(): Generator<Comparison> {
      if (partner) yield comparer.forms(ends(flow, [form, partner]));
      // A client goes by the tag, even where a more general form would fit too.
      const tags = quote(tagsOf(form));
      const isKnown = !flow.inbound && partner && quote(tagsOf(partner)) === tags && tags !== '[]';
      for (const other of takers) {
        if (isKnown ? quote(tagsOf(other)) === tags : areAkin(form, other))
          yield comparer.forms(ends(flow, [form, other]));
      }
    }
    if (partner) return { candidates, variant: variantOf(form, senders) };
    const summary = (level: Level): Finding => {
      const verb = level === 'breaking' ? 'allows' : 'lists';
      const predicate = `${flow.inbound ? 'no longer' : 'now'} ${verb} ${describeForm(form, sent, taken)}`;
      return { level, predicate, home: ends(flow, pair)[0].home };
    };
    return { candidates, summary };
  }

  const hasTaker = (form: Form): boolean =>
    partners.has(form) || takers.some((other) => areAkin(form, other));
  const used = new Set(partners.values());
  const values = [strays(sent, taken), strays(taken, sent)] as const;
  const lone = [
    senders.filter((form) => !hasTaker(form)).map((form) => describeForm(form, sent, taken)),
    takers.filter((form) => !used.has(form)).map((form) => describeForm(form, taken, sent)),
  ] as const;
  const refused = [...lone[0], ...values[0].sure];
  const unused = [...lone[1], ...values[1].sure, ...values[1].unsure];

  const findings = compareDefaults(flow, pair).map((finding) => ({ ...finding, home }));
  if (refused.length + unused.length > 0) {
    // An enum that is shared keeps its name when one place makes it nullable.
    const lists = both(pair, ({ forms }) =>
      forms.filter((form) => isListed(form) && form.kind !== 'null'),
    );
    const isOfList = lone.flat().length === 0 && ![...refused, ...unused].includes('null');
    findings.push({
      level: refused.length > 0 ? 'breaking' : 'safe',
      predicate: allowance(ends(flow, [refused, unused])),
      home: (isOfList && lists.every(({ length }) => length === 1) && lists[1][0]!.home) || home,
    });
  }
  if (values[0].unsure.length > 0) {
    const which = list(values[0].unsure);
    const predicate = flow.inbound
      ? `has a new rule, which ${which} may not fit`
      : `now allows ${which}, which its old rule may not have allowed`;
    findings.push({ level: 'unknown', predicate, home });
  }
  return { findings, links: senders.filter(hasTaker).map(linkOf) };
}

import { both, ends, type Flow } from '../flow.js';
import type { Bound, Form } from '../read/form.js';
import { BOUND_KEYWORDS, isMultiple, keeps, tightness } from '../read/rules.js';
import type { Pair } from '../types.js';
import { list, quote, ruleChange, shorten } from '../words.js';
import type { Finding } from './comparison.js';

/** Formats that validators check, each with the others that take all of its values. */
const FORMATS = new Map<string, string[]>([
  ['email', ['idn-email']],
  ['hostname', ['idn-hostname']],
  ['uri', ['uri-reference', 'iri', 'iri-reference']],
  ['url', ['uri', 'uri-reference', 'iri', 'iri-reference']],
  ['uri-reference', ['iri-reference']],
  ['iri', ['iri-reference']],
  ...'date-time date time duration uuid ipv4 ipv6 byte binary regex json-pointer uri-template idn-email idn-hostname iri-reference'
    .split(' ')
    .map((format): [string, string[]] => [format, []]),
]);

const shown = (items: readonly unknown[]): string | undefined =>
  items.length > 0 ? list(items.map(quote), 'and') : undefined;

function compareBounds(flow: Flow, [before, after]: Pair<Form>): Finding[] {
  return (['min', 'max'] as const).flatMap((end, at) => {
    const change = tightness(after[end], before[end], end === 'min' ? 1 : -1);
    if (change === 0) return [];
    const show = ({ value, exclusive }: Bound): string | undefined => {
      const isNone = !Number.isFinite(value) || (before.kind !== 'number' && at === 0 && !value);
      return isNone ? undefined : `${value}${exclusive ? ' (exclusive)' : ''}`;
    };
    const rule = `a ${BOUND_KEYWORDS[before.kind]![at]} of`;
    const predicate = ruleChange(rule, show(before[end]), show(after[end]));
    return { level: change > 0 ? flow.narrowed : flow.widened, predicate };
  });
}

function compareSteps(flow: Flow, pair: Pair<Form>): Finding[] {
  const implies = (a: Form, b: Form): boolean =>
    b.steps.every((step) => a.steps.some((own) => isMultiple(own, step)));
  const [sent, taken] = ends(flow, pair);
  if (implies(sent, taken) && implies(taken, sent)) return [];
  const [before, after] = both(pair, ({ steps }) => {
    const others = steps.filter((step) => step !== 1);
    if (others.length > 0) return `a multiple of ${shown(others)}`;
    return steps.length > 0 ? 'an integer' : 'any number';
  });
  const level = implies(sent, taken) ? 'safe' : 'breaking';
  return [{ level, predicate: `is now ${after}, where it was ${before}` }];
}

/** A new format or pattern surely refuses some text. Whether it refuses what another allows is not known. */
function compareText(flow: Flow, pair: Pair<Form>): Finding[] {
  const [sent, taken] = ends(flow, pair);
  const unmet = taken.formats.filter(
    (format) => !sent.formats.some((own) => own === format || FORMATS.get(own)?.includes(format)),
  );
  const isFree = sent.formats.length + sent.patterns.length === 0;
  const isKnown = (format: string): boolean => FORMATS.has(format);
  const findings: Finding[] = [];
  const formats = both(pair, (form) => shown(form.formats));
  if (formats[0] !== formats[1]) {
    const isSure = unmet.some(isKnown) && (isFree || sent.formats.some(isKnown));
    const level = unmet.length === 0 ? 'safe' : isSure ? 'breaking' : 'unknown';
    findings.push({ level, predicate: ruleChange('the format', ...formats) });
  }
  // Zod spells a format out as a pattern too, which says nothing more.
  if (findings[0]?.level === 'breaking') return findings;
  if (quote(sent.patterns) !== quote(taken.patterns)) {
    const isMet = taken.patterns.every((pattern) => sent.patterns.includes(pattern));
    const level = isMet ? 'safe' : isFree ? 'breaking' : 'unknown';
    const own = both(pair, (form, side) =>
      form.patterns.filter((text) => !pair[1 - side]!.patterns.includes(text)),
    );
    // Where one stands against another, the difference may lie at their ends.
    const isSwap = own.every(({ length }) => length > 0);
    const patterns = both(own, (texts) => shown(isSwap ? texts : texts.map(shorten)));
    findings.push({ level, predicate: ruleChange('the pattern', ...patterns) });
  }
  if (`${sent.mediaTypes}` !== `${taken.mediaTypes}`) {
    const isMet = taken.mediaTypes.every((type) => sent.mediaTypes.includes(type));
    const types = both(pair, (form) => shown(form.mediaTypes));
    findings.push({
      level: isMet ? 'safe' : 'breaking',
      predicate: ruleChange('the media type', ...types),
    });
  }
  return findings;
}

function compareValues(flow: Flow, pair: Pair<Form>): Finding[] {
  const keys = both(pair, ({ values }) => values && `${[...values.keys()].sort()}`);
  if (keys[0] === keys[1]) return [];
  const [sent, taken] = ends(flow, pair);
  const results = sent.values
    ? [...sent.values.values()].map((value) => keeps(taken, value))
    : [false];
  const level = results.includes(false) ? 'breaking' : results.every(Boolean) ? 'safe' : 'unknown';
  const lists = both(pair, ({ values }) => values && shown([...values.values()]));
  return [{ level, predicate: ruleChange('only the values', ...lists) }];
}

/** The rules that two forms of one kind state by themselves, with no schema inside. */
export function compareRules(flow: Flow, pair: Pair<Form>): Finding[] {
  if (pair.some(({ values }) => values)) return compareValues(flow, pair);
  return [...compareBounds(flow, pair), ...compareSteps(flow, pair), ...compareText(flow, pair)];
}

import type { Header, Parameter } from '../../openapi/types.js';
import { both, byKey, comparePresence, ends } from '../flow.js';
import type { Shape } from '../read/shape.js';
import type { Endpoint, Pair } from '../types.js';
import { quote } from '../words.js';
import { PLACEHOLDER } from './addresses.js';
import { inside, type Review, type Site } from './site.js';
import { compareStyles, spelling } from './styles.js';

type Valued = Header<unknown> &
  Partial<Pick<Parameter, 'in' | 'allowEmptyValue' | 'allowReserved'>>;

const NOUNS: Readonly<Record<string, string>> = { header: 'request header', cookie: 'cookie' };
const ALLOWANCES = {
  allowEmptyValue: 'an empty value',
  allowReserved: 'unescaped reserved characters',
};

function isScalar({ forms }: Shape): boolean {
  return forms.every(({ items, fields }) => !items && !fields);
}

function isAnyText({ forms }: Shape): boolean {
  return forms.some(
    ({ kind, values, min, max, patterns, formats, opaque }) =>
      kind === 'string' &&
      !values &&
      min.value <= 1 &&
      max.value === Infinity &&
      patterns.length + formats.length + opaque.length === 0,
  );
}

/** Compares a parameter or a header that both sides have. */
export function compareValued(review: Review, site: Site, pair: Pair<Valued>): void {
  const { flow } = site;
  const media = both(pair, ({ content = {} }) => Object.entries(content)[0]);
  const shapes = review.shapesOf(
    both(pair, ({ schema }, side) => media[side]?.[1].schema ?? schema),
  );
  const styles = both(pair, (valued, side) => ({ ...valued, contentType: media[side]?.[0] }));
  compareStyles(review, site, styles, shapes);
  for (const [flag, what] of Object.entries(ALLOWANCES)) {
    const [before, after] = both(pair, (valued) => Reflect.get(valued, flag) === true);
    const predicate = `${after ? 'now' : 'no longer'} allows ${what}`;
    if (before !== after)
      review.report(site, { level: after ? flow.widened : flow.narrowed, predicate });
  }

  // All of it is text on the wire, where a number is a string, and one value is a list of one.
  const [sent, taken] = ends(flow, shapes);
  if (media.some(Boolean) || !isScalar(sent)) return review.compare(site, shapes);
  if (isAnyText(taken) && !taken.isAny && sent.forms.every(({ kind }) => kind !== 'string')) {
    const isAdded = sent.forms.some(({ kind }) => taken.forms.every((form) => form.kind !== kind));
    const predicate = flow.inbound ? 'now allows any text' : 'no longer allows just any text';
    if (isAdded) return review.report(site, { level: 'safe', predicate });
  }
  const [list, ...others] = taken.forms;
  const isRepeated = flow.inbound && spelling(styles[1], 'array') === 'repeated';
  if (!isRepeated || !list?.items || others.length > 0 || list.min.value > 1 || list.values)
    return review.compare(site, shapes);
  review.report(site, { level: 'safe', predicate: 'may now be repeated' });
  review.compare(site, [sent, list.items.prefix[0] ?? list.items.rest]);
}

/** A path parameter is known by its position, and a header in any letter case. */
function parametersOf({ path, operation }: Endpoint): Map<string, Parameter> {
  const names = Array.from(path.matchAll(PLACEHOLDER), ([, name]) => name!);
  const implied = names.map((name): Parameter => ({
    name,
    in: 'path',
    schema: { type: 'string' },
  }));
  return new Map(
    [...implied, ...(operation.parameters ?? [])].flatMap((parameter): [string, Parameter][] => {
      const { name, in: location } = parameter;
      if (location !== 'path')
        return [[`${location} ${location === 'header' ? name.toLowerCase() : name}`, parameter]];
      return names.includes(name)
        ? [[`${names.indexOf(name)}`, { ...parameter, required: true }]]
        : [];
    }),
  );
}

export function compareParameters(review: Review, request: Site, endpoints: Pair<Endpoint>): void {
  for (const [, [before, after]] of byKey(both(endpoints, parametersOf))) {
    const { name, in: location } = (after ?? before)!;
    const subject = `the ${NOUNS[location] ?? `${location} parameter`} ${quote(name)}`;
    const site = inside(request, `${location}.${name}`, subject);
    // A path that has moved into a server's URL takes its parameters along.
    if (location !== 'path') review.report(site, comparePresence(site.flow, [before, after]));
    if (before && after) compareValued(review, site, [before, after]);
  }
}

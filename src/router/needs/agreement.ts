import { isDeepStrictEqual } from 'node:util';
import type { NeedsPlan } from '../../declaration/dependency.js';
import type { RouteRecord } from '../../declaration/record.js';
import { TEXT_PARTS } from '../../http/parts.js';
import { alternativesOf, fieldsOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import { StartupError } from '../../startup/startup-error.js';
import { nameOf } from './plan.js';

const BOUNDS = [
  ['minimum', 'maximum'],
  ['exclusiveMinimum', 'maximum'],
  ['minimum', 'exclusiveMaximum'],
  ['minLength', 'maxLength'],
  ['minItems', 'maxItems'],
] as const;

function differIn(keyword: string, one: Shape, other: Shape): boolean {
  const [a, b] = [one.rules[keyword], other.rules[keyword]];
  return a !== undefined && b !== undefined && !isDeepStrictEqual(a, b);
}

function liesAbove({ rules: one }: Shape, { rules: other }: Shape): boolean {
  return BOUNDS.some(([low, high]) => (one[low] as number) > (other[high] as number));
}

/** Whether one value in the document can stand for both. A bound that is only tighter is no conflict. */
function overlap(one: Shape, other: Shape): boolean {
  if (one.kind === 'any' || other.kind === 'any') return true;
  const [kind, otherKind] = [one, other].map(({ kind }) => kind.replace('integer', 'number'));
  if (kind !== otherKind || liesAbove(one, other) || liesAbove(other, one)) return false;
  if (kind === 'string' && differIn('format', one, other)) return false;
  if (kind === 'array' && one.rest && other.rest) return agree([one.rest], [other.rest]);
  return !one.values || !other.values || one.values.some((value) => other.values!.includes(value));
}

function agree(ones: readonly Shape[], others: readonly Shape[]): boolean {
  if (differIn('default', ones[0]!, others[0]!)) return false;
  const alternatives = others.flatMap(alternativesOf);
  return ones
    .flatMap(alternativesOf)
    .some((one) => alternatives.some((each) => overlap(one, each)));
}

/** The document has one schema for a parameter, however many declare it. */
export function checkAgreement(own: RouteRecord['schemas'], plan: NeedsPlan, where: string): void {
  for (const part of TEXT_PARTS) {
    const declarers = [undefined, ...plan.order.keys()].flatMap((dependency) => {
      const schema = (dependency?.schemas ?? own)[part];
      return schema ? { dependency, schema } : [];
    });
    if (declarers.length < 2) continue;
    const fields = declarers.flatMap(({ dependency, schema }) =>
      [...fieldsOf(schema.shape('request'))].map(([name, { shapes }]) => ({
        name: part === 'headers' ? name.toLowerCase() : name,
        shapes,
        owner: dependency ? nameOf(plan, dependency) : 'the route',
      })),
    );
    for (const [at, { name, shapes, owner }] of fields.entries()) {
      const rival = fields
        .slice(0, at)
        .find((each) => each.name === name && !agree(each.shapes, shapes));
      if (!rival) continue;
      const problem = `${rival.owner} and ${owner} declare ${part}.${name} with schemas that disagree. Use one schema in both, or declare it once.`;
      throw new StartupError('DEPENDENCY_CONFLICT', where, problem);
    }
  }
}

import type { NeedsPlan } from '../../declaration/dependency.js';
import type { Requirement } from '../../openapi/types.js';
import {
  implies,
  resolveRequirements,
  schemeNamesIn,
  type Schemes,
} from '../../security/requirements.js';
import { StartupError } from '../../startup/startup-error.js';
import { nameOf } from './plan.js';

function both(one: Requirement, other: Requirement): Requirement {
  const scopes = (name: string): string[] => [
    ...new Set([one, other].flatMap((each) => (Object.hasOwn(each, name) ? each[name]! : []))),
  ];
  return Object.fromEntries(schemeNamesIn([one, other]).map((name) => [name, scopes(name)]));
}

/** Each way to meet both lists, less those that an earlier one would always come before. */
function allOf(ones: readonly Requirement[], others: readonly Requirement[]): Requirement[] {
  const ways = ones.flatMap((one) => others.map((other) => both(one, other)));
  const hides = (earlier: Requirement, way: Requirement): boolean =>
    implies(way, earlier) && (Object.keys(earlier).length > 0 || Object.keys(way).length === 0);
  return ways.filter((way, at) => !ways.slice(0, at).some((earlier) => hides(earlier, way)));
}

/** What a route enforces: what it states or inherits, or else all that its dependencies ask for. */
export function securityWithNeeds(
  stated: Requirement[] | undefined,
  plan: NeedsPlan,
  schemes: Schemes,
  where: string,
): Requirement[] | undefined {
  const secured = [...plan.order.keys()].filter(({ security }) => schemeNamesIn(security).length);
  if (stated === undefined) {
    const lists = secured.map(({ security }) => security!);
    // They may come from another bootstrap, with other schemes.
    return resolveRequirements(lists[0] && lists.reduce(allOf), schemes, where);
  }
  const admitted = stated.length > 0 ? stated : [{}];
  for (const dependency of secured) {
    const { security = [] } = dependency;
    if (admitted.every((way) => security.some((asked) => implies(way, asked)))) continue;
    const problem = `its security, ${JSON.stringify(stated)}, lets in callers whom ${nameOf(plan, dependency)} refuses. State security on the route that asks for at least ${JSON.stringify(security)}.`;
    throw new StartupError('SECURITY_CONFLICT', where, problem);
  }
  return stated;
}

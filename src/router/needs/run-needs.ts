import type { DependencyRecord, Needs, NeedsPlan } from '../../declaration/dependency.js';
import type { Turn } from '../../response/answer.js';
import type { Exchange } from '../../response/exchange.js';
import { isThenable } from '../run-handler.js';
import { isSteps, scopeOf, type Scope } from './scope.js';
import { viewFor } from './view.js';

type Order = readonly (readonly [DependencyRecord, Needs])[];
type Deps = Record<string, unknown>;

function fill(deps: Deps, needs: Needs, { values }: Scope): Deps {
  for (const [name, dependency] of needs) deps[name] = values.get(dependency);
  return deps;
}

/** What only a dependency with a stand-in needs does not run either. */
function without(standIns: ReadonlyMap<object, unknown>, { needs, order }: NeedsPlan): Order {
  const reached = new Set(needs.map(([, dependency]) => dependency));
  for (const dependency of reached) {
    if (!standIns.has(dependency)) for (const [, each] of order.get(dependency)!) reached.add(each);
  }
  return [...order].filter(([dependency]) => reached.has(dependency));
}

/** Stays synchronous for as long as the dependencies do. */
function resolveFrom(
  start: number,
  order: Order,
  exchange: Exchange,
  turn: Turn,
): Promise<void> | void {
  const scope = scopeOf(exchange);
  for (let at = start; at < order.length && !turn.ended; at++) {
    const [dependency, needs] = order[at]!;
    if (scope.values.has(dependency)) continue;
    const { resolve } = dependency;
    const view = viewFor(exchange, dependency, scope.partsOf(dependency), fill({}, needs, scope));
    const given = resolve(view);
    const value = isSteps(given) ? scope.open(given) : given;
    if (isThenable(value)) {
      return Promise.resolve(value).then((settled) => {
        scope.values.set(dependency, settled);
        return resolveFrom(at + 1, order, exchange, turn);
      });
    }
    scope.values.set(dependency, value);
  }
}

/** Runs a route's dependencies, and then `handle`, which gives a promise while its handler runs. */
export function withNeeds(
  plan: NeedsPlan,
  handle: (exchange: Exchange, turn: Turn) => unknown,
): (exchange: Exchange, turn: Turn) => void {
  const order = [...plan.order];
  return (exchange, turn) => {
    const { answer } = exchange;
    const standIns = exchange.standIns?.dependencies;
    const scope = scopeOf(exchange);
    const deps = (exchange.deps = {});
    exchange.stage = 'handler';
    const proceed = (): unknown => {
      fill(deps, plan.needs, scope);
      return turn.ended || handle(exchange, turn);
    };
    const fail = (error: unknown): void => answer.fail(error, turn);
    standIns?.forEach((value, dependency) => scope.values.set(dependency as never, value));
    let running: unknown;
    try {
      const waiting = resolveFrom(0, standIns ? without(standIns, plan) : order, exchange, turn);
      if (waiting) exchange.running++;
      running = waiting
        ? waiting
            .finally(() => exchange.running--)
            .then(proceed)
            .catch(fail)
        : proceed();
    } catch (error) {
      return fail(error);
    }
    if (running instanceof Promise) scope.track(running);
  };
}

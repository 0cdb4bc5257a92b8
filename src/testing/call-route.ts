import { call } from '../client/runtime/call.js';
import { followEvents } from '../client/runtime/follow-events.js';
import type { ApiPlan } from '../client/runtime/plan.js';
import type { Outcome } from '../client/runtime/read-reply.js';
import type { CallOptions } from '../client/runtime/types.js';
import { writeMultipart } from '../client/runtime/write-multipart.js';
import type { Input } from '../client/runtime/write-request.js';
import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { Route } from '../router/route.js';
import { checkKeys, checkOption, isObject } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { namesIn } from '../swagger/templates.js';
import { ORIGIN } from './app-fetch.js';
import type { Contracts, Documented } from './contracts.js';

const PARTS = ['params', 'query', 'headers', 'cookies', 'body'];

/** A generator that keeps failing at one place would keep a test waiting for ever. */
const followWhileAdvancing: ApiPlan['follow'] = (plan, shapes, first, request, reopen) => {
  let resumedAt: string | undefined;
  return followEvents(plan, shapes, first, request, (lastId) => {
    if (lastId !== resumedAt) return reopen((resumedAt = lastId));
    throw new Error("The server cut the stream of events. The app's log says why.");
  });
};

function mountsFor(routes: MountedRoute[], route: Route, where: string): MountedRoute[] {
  const refuse = (problem: string): Error => new StartupError('OPTION_INVALID', where, problem);
  const own = routes.filter(({ record }) => record.declaration === route);
  const alike = routes.filter(
    ({ record: { method, path } }) => method === route.method && path === route.path,
  );
  if (own.length === 0 && new Set(alike.map(({ record }) => record)).size > 1)
    throw refuse('several routes look like this one. Pass the very object that addRoute got.');
  const found = own.length > 0 ? own : alike;
  if (found.length === 0) throw refuse('the app has no such route. Mount its router.');
  const known = found.filter(({ prefixKnown }) => prefixKnown);
  if (known.length > 0) return known;
  throw refuse('its prefix cannot be known. Mount its router with withRoutes(), or use fetch.');
}

/** Of a route's paths, the first that uses the most of the given parameters and needs no others. */
async function operationFor(
  contracts: Contracts,
  mounts: MountedRoute[],
  params: unknown,
): Promise<Documented> {
  const all = (await Promise.all(mounts.map((mount) => contracts.of(mount)))).flatMap((contract) =>
    contract.operations.map((entry) => ({ ...contract, entry })),
  );
  const fit = ({ entry }: Documented): number => {
    const names = namesIn(entry.path);
    return names.every((name) => Object(params)[name] !== undefined) ? names.length : -1;
  };
  return all.reduce((best, one) => (fit(one) > fit(best) ? one : best));
}

/** Calls a declared route with the code of a generated client, and the plan that it would have. */
export async function callRoute(
  contracts: Contracts,
  send: typeof fetch,
  route: Route,
  input: Input = {},
  options: CallOptions = {},
): Promise<Outcome> {
  checkOption(isObject(route), 'call()', 'the first argument', 'the route that addRoute got');
  const where = `call(${String(route.method).toUpperCase()} ${route.path})`;
  checkKeys(input, PARTS, where, 'the input');
  const mounts = mountsFor(contracts.routes, route, where);
  const { planner, entry } = await operationFor(contracts, mounts, input.params);
  const api = { ...planner.api, multipart: writeMultipart, follow: followWhileAdvancing };
  // What is under test is this route's answer, not that of the place which it points to.
  const plan = { ...planner.plan(entry).plan, redirect: 'manual' as const };
  return call(api, plan, { baseUrl: ORIGIN, fetch: send }, input, options);
}

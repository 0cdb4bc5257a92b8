import { METHODS, type Operation } from '../../openapi/types.js';
import { both, comparePresence, TO_API, TO_CLIENT } from '../flow.js';
import type { Api, Endpoint, Pair } from '../types.js';
import { list, quote } from '../words.js';
import { basesOf, pairUp, skeletonOf } from './addresses.js';
import { compareContent } from './content.js';
import { compareParameters } from './parameters.js';
import { compareResponses } from './responses.js';
import { compareSecurity } from './security.js';
import { inside, type Review, type Site } from './site.js';
import { sunsetOf } from './sunset.js';

interface Context {
  review: Review;
  apis: Pair<Api>;
  now: Date;
}

const labelOf = ({ method, path }: Endpoint): string => `${method.toUpperCase()} ${path}`;

function callbacksOf({ operation }: Endpoint): Endpoint[] {
  const items = Object.entries(operation.callbacks ?? {}).flatMap(([name, callback]) =>
    Object.entries(callback).map(([path, item]) => ({ name, path, item })),
  );
  return items.flatMap(({ name, path, item }) =>
    METHODS.filter((method) => item[method]).map((method) => {
      const own: Operation = item[method];
      const parameters = [...(item.parameters ?? []), ...(own.parameters ?? [])];
      return { method, path, name, operation: { ...own, parameters } };
    }),
  );
}

function reportRemoval({ review, now }: Context, site: Site, { operation }: Endpoint): void {
  const sunset = sunsetOf(operation);
  if (sunset && sunset <= now) return;
  const early = sunset ? ` before its sunset on ${sunset.toISOString().slice(0, 10)}` : '';
  review.report(site, { level: 'breaking', predicate: `was removed${early}` });
}

/** A side that lists no server may be deployed under any path. */
function compareBases({ review, apis }: Context, site: Site, pair: Pair<Endpoint>): void {
  const bases = both(pair, (endpoint, side) => basesOf(endpoint, apis[side]));
  const [before, after] = both(bases, (own, side) =>
    (own.length ? own : ['']).map((base) => base + pair[side].path),
  );
  if (before.some((path) => after.map(skeletonOf).includes(skeletonOf(path)))) return;
  review.report(inside(site, 'servers'), {
    level: bases.every(({ length }) => length > 0) ? 'breaking' : 'unknown',
    predicate: `is now served at ${list(after.map(quote))}, and not at ${list(before.map(quote))}`,
  });
}

function compareEndpoint(context: Context, site: Site, pair: Pair<Endpoint | undefined>): void {
  const { review, apis } = context;
  const [before, after] = pair;
  if (!after) return reportRemoval(context, site, before!);
  if (!before) return review.report(site, { level: 'safe', predicate: 'was added' });
  // What could be read on one side only would look removed, or added.
  if (!before.fault !== !after.fault) {
    const reason = (after.fault ?? before.fault)!.message.replace(/\.$/, '');
    return review.report(site, { level: 'unknown', predicate: `cannot be compared: ${reason}` });
  }

  const endpoints = [before, after] as const;
  const operations = both(endpoints, ({ operation }) => operation);
  if (after.operation.deprecated && !before.operation.deprecated)
    review.report(site, { level: 'safe', predicate: 'is now deprecated' });
  compareSecurity(review, inside(site, 'security'), endpoints, apis);
  compareParameters(review, inside(site, 'request'), endpoints);

  const request = inside(site, 'request', 'the request body');
  const bodies = both(operations, ({ requestBody }) => requestBody);
  review.report(inside(request, 'body'), comparePresence(site.flow, bodies));
  if (bodies[0] && bodies[1]) compareContent(review, request, [bodies[0], bodies[1]]);

  const back = site.flow.inbound ? TO_CLIENT : TO_API;
  const responses = both(operations, (operation) => operation.responses ?? {});
  compareResponses(review, { ...inside(site, 'response'), flow: back }, responses);

  for (const callbacks of pairUp(both(endpoints, callbacksOf), [
    ({ name, path }) => [`${name} ${path}`],
    ({ path }) => [path],
  ])) {
    const operation = `${site.operation}, callback ${labelOf((callbacks[1] ?? callbacks[0])!)}`;
    compareEndpoint(
      context,
      { operation, place: '', subject: 'the callback', flow: back },
      callbacks,
    );
  }
}

export function compareApis(context: Context): void {
  const { apis } = context;
  const addresses = (endpoint: Endpoint, side: 0 | 1): string[] => {
    const bases = basesOf(endpoint, apis[side]);
    return (bases.length > 0 ? bases : ['']).map((base) => base + endpoint.path);
  };
  const operations = pairUp(
    both(apis, (api) => api.operations),
    [
      addresses,
      (...given) => addresses(...given).map(skeletonOf),
      ({ path }) => [skeletonOf(path)],
    ],
  );
  for (const pair of operations) {
    const operation = labelOf((pair[1] ?? pair[0])!);
    const site = { operation, place: '', subject: 'the operation', flow: TO_API };
    if (pair[0] && pair[1]) compareBases(context, site, [pair[0], pair[1]]);
    compareEndpoint(context, site, pair);
  }
  for (const pair of pairUp(
    both(apis, ({ webhooks }) => webhooks),
    [({ path }) => [path]],
  )) {
    const operation = `webhook ${labelOf((pair[1] ?? pair[0])!)}`;
    compareEndpoint(
      context,
      { operation, place: '', subject: 'the webhook', flow: TO_CLIENT },
      pair,
    );
  }
}

import type { Requirement, SecurityScheme } from '../../openapi/types.js';
import { both, ends } from '../flow.js';
import type { Api, Endpoint, Pair } from '../types.js';
import { list, quote } from '../words.js';
import type { Review, Site } from './site.js';

interface Credential {
  name: string;
  /** How it is sent. */
  carrier: string;
  /** Where a client can get it. */
  sources: string[];
  scopes: readonly string[];
  /** Whether the other side has a scheme of this name too. */
  isKept: boolean;
}

/** Credentials that get a caller in together. */
type Way = Credential[];

function carrierOf({ type, scheme, in: location, name }: SecurityScheme): string {
  if (type === 'http') return `HTTP ${scheme?.toLowerCase()}`;
  if (type !== 'apiKey') return type;
  return `the ${location} ${quote(location === 'header' ? name?.toLowerCase() : name)}`;
}

function sourcesOf({ flows = {}, openIdConnectUrl }: SecurityScheme): string[] {
  const granted = Object.entries(flows as Record<string, Record<string, unknown>>)
    .filter(([grant]) => !grant.startsWith('x-'))
    .map(([grant, { authorizationUrl, tokenUrl }]) => {
      const urls = [authorizationUrl, tokenUrl].filter(Boolean).map(quote);
      return `the ${grant} flow at ${list(urls, 'and')}`;
    });
  return openIdConnectUrl ? [`discovery at ${quote(openIdConnectUrl)}`] : granted;
}

function waysIn(security: readonly Requirement[] | undefined, own: Api, other: Api): Way[] {
  return (security?.length ? security : [{}]).map((requirement) =>
    Object.entries(requirement).map(([name, scopes]) => {
      const scheme = Object.hasOwn(own.schemes, name) ? own.schemes[name]! : { type: 'undefined' };
      const isKept = Object.hasOwn(other.schemes, name);
      return { name, scopes, isKept, carrier: carrierOf(scheme), sources: sourcesOf(scheme) };
    }),
  );
}

/** A scheme under another name is the same one, unless either name lives on beside it. */
function serves(held: Credential, asked: Credential): boolean {
  return (
    held.carrier === asked.carrier &&
    (held.name === asked.name || (!held.isKept && !asked.isKept)) &&
    held.sources.every((source) => asked.sources.includes(source)) &&
    asked.scopes.every((scope) => held.scopes.includes(scope))
  );
}

function admits(ways: readonly Way[], held: Way): boolean {
  return ways.some((way) => way.every((asked) => held.some((each) => serves(each, asked))));
}

function describe(ways: readonly Way[], others: readonly Way[]): string {
  function describeOne({ name, scopes, carrier, sources }: Credential): string {
    const twin = others.flat().find((other) => other.name === name);
    const notes = [
      ...(twin && twin.carrier !== carrier ? [carrier] : []),
      ...(twin && `${twin.sources}` !== `${sources}` ? sources : []),
    ];
    const scoped = scopes.length > 0 ? ` with the scope ${list(scopes.map(quote), 'and')}` : '';
    return `${quote(name)}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}${scoped}`;
  }
  return ways.map((way) => list(way.map(describeOne), 'and') || 'no credentials').join(', or ');
}

export function compareSecurity(
  review: Review,
  site: Site,
  endpoints: Pair<Endpoint>,
  apis: Pair<Api>,
): void {
  const ways = both(endpoints, ({ operation }, side) =>
    waysIn(operation.security, apis[side], apis[1 - side]!),
  );
  const [sent, taken] = ends(site.flow, ways);
  const isBreak = !sent.every((way) => admits(taken, way));
  if (!isBreak && taken.every((way) => admits(sent, way))) return;
  const [before, after] = both(ways, (own, side) => describe(own, ways[1 - side]!));
  review.report(site, {
    level: isBreak ? 'breaking' : 'safe',
    predicate: `now asks for ${after}, where it asked for ${before}`,
  });
}

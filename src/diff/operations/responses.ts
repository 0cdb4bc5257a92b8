import type { Header, ResponseObject } from '../../openapi/types.js';
import { both, byKey, comparePresence } from '../flow.js';
import type { Pair } from '../types.js';
import { quote } from '../words.js';
import { compareContent } from './content.js';
import { compareValued } from './parameters.js';
import { inside, type Review, type Site } from './site.js';

type Response = ResponseObject<unknown>;
type Responses = Readonly<Record<string, Response>>;

/** A 304 answers only a client that asked for it. */
function isSuccess(status: string): boolean {
  return /^[123]/.test(status) && status !== '304';
}

/** The entry that describes a status. Beside listed successes, `default` stands for the failures. */
function entryFor(status: string, responses: Responses): string | undefined {
  const hasDefault = !isSuccess(status) || !Object.keys(responses).some(isSuccess);
  return [status, `${status[0]}XX`, ...(hasDefault ? ['default'] : [])].find(
    (key) => key in responses,
  );
}

function headersOf({ headers = {} }: Response): Map<string, Header<unknown> & { name: string }> {
  const named = Object.entries(headers).map(([name, header]) => ({ ...header, name }));
  const byName = new Map(named.map((header) => [header.name.toLowerCase(), header]));
  byName.delete('content-type');
  return byName;
}

function compareResponse(review: Review, site: Site, pair: Pair<Response>): void {
  for (const [, [before, after]] of byKey(both(pair, headersOf))) {
    const { name } = (after ?? before)!;
    const at = inside(site, `header.${name}`, `the header ${quote(name)} of ${site.subject}`);
    review.report(at, comparePresence(site.flow, [before, after]));
    if (before && after) compareValued(review, at, [before, after]);
  }
  compareContent(review, site, pair);
}

export function compareResponses(
  review: Review,
  parent: Site,
  [before, after]: Pair<Responses>,
): void {
  const { flow } = parent;
  const siteOf = (status: string): Site => inside(parent, status, `the ${status} response`);
  // Whether a status that only one side lists is compared with the other's range or default.
  const isCompared = (status: string, isNew: boolean): boolean =>
    isSuccess(status) ? isNew !== flow.inbound : !isNew;
  const hasSuccess = (responses: Responses): boolean =>
    Object.keys(responses).some((status) => isSuccess(status) || status === 'default');

  for (const [status, response] of Object.entries(before)) {
    const entry =
      status in after || isCompared(status, false) ? entryFor(status, after) : undefined;
    if (entry !== undefined) compareResponse(review, siteOf(status), [response, after[entry]!]);
    if (status in after) continue;
    // A webhook's receiver may go on answering so. An API must still answer with some success.
    const isMissed = isSuccess(status) && (flow.inbound ? entry === undefined : !hasSuccess(after));
    review.report(siteOf(status), {
      level: isMissed ? 'breaking' : 'safe',
      predicate: 'was removed',
    });
  }
  for (const [status, response] of Object.entries(after)) {
    if (status in before) continue;
    const isExpected = !isCompared(status, true) || Object.keys(before).length === 0;
    const entry = isExpected ? undefined : entryFor(status, before);
    if (entry !== undefined) compareResponse(review, siteOf(status), [before[entry]!, response]);
    review.report(
      siteOf(status),
      isExpected || entry !== undefined
        ? { level: 'safe', predicate: 'was added' }
        : { level: 'breaking', predicate: 'was added, and clients do not expect that status' },
    );
  }
}

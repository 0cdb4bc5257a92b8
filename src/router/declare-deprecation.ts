import type { Deprecation } from '../declaration/record.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import type { Route } from './route.js';

const ISO = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?(Z|[+-]\d\d:\d\d)?$/;

/** Text with no zone is UTC, so that every replica sends the same. */
function fromIso(text: string): Date | undefined {
  const [, day, time = 'T00:00', zone = 'Z'] = ISO.exec(text) ?? [];
  // `Date` would take the 30th of February for a day in March.
  const isDay = day !== undefined && new Date(day).toJSON()?.startsWith(day);
  return isDay ? new Date(day + time + zone) : undefined;
}

function dateOf(given: unknown, where: string, name: string): Date {
  const date = typeof given === 'string' ? fromIso(given) : given;
  const isDate = date instanceof Date && !Number.isNaN(date.getTime());
  checkOption(isDate, where, `deprecated.${name}`, `a Date or ISO text, as '2030-01-31'`);
  return date as Date;
}

/** Checks a route's `deprecated`, and words its headers by RFC 9745 and RFC 8594. */
export function declareDeprecation({ deprecated }: Route, where: string): Deprecation | undefined {
  if (deprecated === undefined) return undefined;
  checkKeys(deprecated, ['since', 'sunset', 'link'], where, 'deprecated');
  const since = dateOf(deprecated.since, where, 'since');
  const sunset =
    deprecated.sunset === undefined ? undefined : dateOf(deprecated.sunset, where, 'sunset');
  checkOption(!sunset || sunset >= since, where, 'deprecated.sunset', 'no earlier than since');
  const { link } = deprecated;
  const isLink =
    link === undefined || (typeof link === 'string' && /^[^\s<>"\p{Cc}]+$/u.test(link));
  checkOption(isLink, where, 'deprecated.link', 'a URL');
  return {
    sunset,
    headers: {
      Deprecation: `@${Math.floor(since.getTime() / 1000)}`,
      ...(sunset && { Sunset: sunset.toUTCString() }),
      ...(link && { Link: `<${link.replace(/[^ -~]+/gu, encodeURI)}>; rel="deprecation"` }),
    },
  };
}

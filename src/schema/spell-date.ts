/**
 * A time needs its zone: the server's own would be a guess. Each range is spelt out, since `new Date`
 * guesses at what is no ISO date, and reads `0001-13-01` as January 13, 2001.
 */
const ISO_DATE =
  /^(\d{4}|(?!-0{6})[+-]\d{6})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d))?$/i;
/** As Python, PostgreSQL and `strftime` write it: a space for the `T`, or a zone with no colon. */
const LOOSE_ISO_DATE = /^(\d{4}-\d\d-\d\d)[T ]([\d:.]+)(?:Z|([+-]\d\d)(?::?(\d\d))?)$/i;

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const DAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const MONTH = `(?<month>${MONTHS.join('|')})`;
const TIME = String.raw`(?<time>\d\d:\d\d:\d\d)`;
const HTTP_DATE = new RegExp(
  String.raw`^${DAY}, (?<day>\d\d?) ${MONTH} (?<year>\d{4}) ${TIME} GMT$`,
);
/** RFC 850's and `asctime`'s. Only in a header does RFC 9110 settle their century and their zone. */
const OBSOLETE_HTTP_DATES = [
  String.raw`^${DAY}[a-z]{0,3}day, (?<day>\d\d)-${MONTH}-(?<year>\d\d) ${TIME} GMT$`,
  String.raw`^${DAY} ${MONTH} (?<day>[ \d]\d) ${TIME} (?<year>\d{4})$`,
].map((pattern) => new RegExp(pattern));

/** The calendar repeats every 400 years. */
function lastDayOf(year: string, month: string): number {
  return new Date(Date.UTC(2400 + (Number(year) % 400), Number(month), 0)).getUTCDate();
}

export function spellIsoDate(text: string): Date | undefined {
  const found = ISO_DATE.exec(text);
  if (!found) return undefined;
  const day = Number(found[3]);
  // `new Date` would roll February 30 over into March.
  if (day > 28 && day > lastDayOf(found[1]!, found[2]!)) return undefined;
  const date = new Date(text.toUpperCase());
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** Two digits name the latest such year that is at most 50 years ahead. */
function fullYear(digits: string): string {
  const latest = new Date().getUTCFullYear() + 50;
  return digits.length === 4 ? digits : `${latest - ((latest - Number(digits)) % 100)}`;
}

function spellHttpDate(form: RegExp, text: string): Date | undefined {
  const { year, month, day, time } = form.exec(text)?.groups ?? {};
  if (year === undefined) return undefined;
  const twoDigits = (number: number): string => `${number}`.padStart(2, '0');
  return spellIsoDate(
    `${fullYear(year)}-${twoDigits(MONTHS.indexOf(month!) + 1)}-${twoDigits(Number(day))}T${time}Z`,
  );
}

/** A date in any form that names one moment. */
export function spellMoment(text: string): Date | undefined {
  const iso = spellIsoDate(text);
  if (iso) return iso;
  const [, day, time, hours = '+00', minutes = '00'] = LOOSE_ISO_DATE.exec(text) ?? [];
  return day ? spellIsoDate(`${day}T${time}${hours}:${minutes}`) : spellHttpDate(HTTP_DATE, text);
}

export function spellHeaderDate(text: string): Date | undefined {
  return (
    spellMoment(text) ?? OBSOLETE_HTTP_DATES.map((form) => spellHttpDate(form, text)).find(Boolean)
  );
}

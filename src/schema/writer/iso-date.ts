// `toISOString` takes longer than all the rest of a row.

const DAY_MS = 86_400_000;
const YEAR_10000 = 253_402_300_800_000;
const ERA_DAYS = 146_097;
/** From 1 March of the year 0. Years that start in March have their leap day last. */
const EPOCH_DAY = 719_468;

const quotient = (value: number, divisor: number): number => (value / divisor) | 0;

/** A character and then two digits, and a fourth byte that the next write replaces. */
function piece(view: DataView, at: number, before: string, value: number): void {
  const digits = 0x30_30 + quotient(value, 10) + ((value % 10) << 8);
  view.setInt32(at, before.charCodeAt(0) + (digits << 8), true);
}

/** Writes 26 bytes, with the quotes. Gives `undefined` for a time before 1970 or after 9999. */
export function writeIsoDate(view: DataView, at: number, time: number): number | undefined {
  if (!(time >= 0 && time < YEAR_10000)) return undefined;
  const days = quotient(time, DAY_MS);
  const ms = (time - days * DAY_MS) | 0;
  const century = quotient(4 * (days + EPOCH_DAY) + 3, ERA_DAYS);
  const inCentury = days + EPOCH_DAY - ((century * ERA_DAYS) >> 2);
  const years = quotient(4 * inCentury + 3, 1461);
  const inYear = inCentury - ((years * 1461) >> 2);
  const fromMarch = quotient(5 * inYear + 2, 153);
  const year = 100 * century + years + (fromMarch < 10 ? 0 : 1);

  piece(view, at + 2, '0', year % 100);
  view.setUint8(at, 0x22);
  view.setUint8(at + 1, 0x30 + quotient(year, 1000));
  view.setUint8(at + 2, 0x30 + (quotient(year, 100) % 10));
  piece(view, at + 5, '-', ((fromMarch + 2) % 12) + 1);
  piece(view, at + 8, '-', inYear - quotient(153 * fromMarch + 2, 5) + 1);
  piece(view, at + 11, 'T', quotient(ms, 3_600_000));
  piece(view, at + 14, ':', quotient(ms, 60_000) % 60);
  piece(view, at + 17, ':', quotient(ms, 1000) % 60);
  piece(view, at + 20, '.', quotient(ms % 1000, 10));
  view.setUint8(at + 23, 0x30 + (ms % 10));
  view.setUint16(at + 24, 0x5a_22);
  return at + 26;
}

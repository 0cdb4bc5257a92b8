import { checkKeys, checkOption } from '../startup/check-options.js';

export interface Limits {
  /** Bytes of a body after decompression, uploaded files aside. Default 1 MiB; past it, 413. */
  bodyBytes: number;
  /** Nesting of JSON, queries and forms. Default 64; past it, 400. */
  depth: number;
  /** Parameters in a query or form, and items in one of their arrays. Default 1,000; then 400. */
  parameters: number;
  /** Bytes of one uploaded file. Default 10 MiB; past it, 400 `FILE_TOO_BIG`. */
  fileBytes: number;
  /** Files in one request. Default 10; past it, 400. */
  files: number;
  /** Bytes of all files together. Default 32 MiB; past it, 413. */
  uploadBytes: number;
  /** Bytes of all uploads in memory. Default 256 MiB; further ones wait. Not for a single route. */
  uploadMemoryBytes: number;
  /** Silence of a client whose body is being read. Default 60,000; then 408. `false` is off. */
  bodyIdleMs: number | false;
  /** From the body's end to the response's first byte. Default 60,000; then 503. `false` is off. */
  handlerMs: number | false;
}

type Optional = 'uploadMemoryBytes' | 'bodyIdleMs';

/** As users name it. A program that lists every limit keeps compiling when one is added. */
export interface StatedLimits extends Omit<Limits, Optional>, Partial<Pick<Limits, Optional>> {}

const MIB = 1024 * 1024;
/** Node runs a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export const DEFAULT_LIMITS: Readonly<Limits> = {
  bodyBytes: MIB,
  depth: 64,
  parameters: 1000,
  fileBytes: 10 * MIB,
  files: 10,
  uploadBytes: 32 * MIB,
  uploadMemoryBytes: 256 * MIB,
  bodyIdleMs: 60_000,
  handlerMs: 60_000,
};

export function resolveLimits(
  base: Limits,
  given: Partial<Limits> | undefined,
  where: string,
): Limits {
  if (given === undefined) return base;
  checkKeys(given, Object.keys(base), where, 'limits');
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    const count = Number.isSafeInteger(value) ? Number(value) : -1;
    if (name === 'handlerMs' || name === 'bodyIdleMs') {
      const valid = value === false || (count > 0 && count <= MAX_TIMER_MS);
      checkOption(valid, where, `limits.${name}`, `false, or from 1 to ${MAX_TIMER_MS}`);
    } else if (name === 'uploadMemoryBytes') {
      checkOption(count > 0, where, `limits.${name}`, 'a whole number, 1 or more');
    } else {
      checkOption(count >= 0, where, `limits.${name}`, 'a whole number, 0 or more');
    }
  }
  return { ...base, ...Object.fromEntries(entries) };
}

import { BadRequestError } from '../../errors/classes.js';
import { clip } from '../../errors/validation-details.js';

/** What a caller asks of a mock in its `Prefer` header (RFC 7240). */
export interface Preference {
  code?: string | undefined;
  example?: string | undefined;
  dynamic?: boolean;
}

const PAIR = /([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^,;]*))/g;

export function preferenceIn(header: string | string[] = ''): Preference {
  const pairs = Array.from(`${header}`.matchAll(PAIR), ([, name, quoted, bare]) => [
    name!.toLowerCase(),
    quoted?.replace(/\\(.)/g, '$1') ?? bare!.trim(),
  ]);
  // The first of a name counts.
  const stated = new Map(pairs.reverse() as [string, string][]);
  const dynamic = stated.get('dynamic')?.toLowerCase() === 'true';
  return { code: stated.get('code'), example: stated.get('example'), dynamic };
}

/** Sending the usual answer instead would let a test of the unusual one pass for the wrong reason. */
export function unavailable(name: string, wanted: string, offered: readonly string[]): Error {
  const choice = offered.length > 0 ? `Use one of: ${offered.join(', ')}` : 'It has none';
  return new BadRequestError(
    `The operation has nothing for Prefer: ${name}=${clip(wanted)}. ${choice}`,
  );
}

import type * as Files from 'node:fs/promises';
import { decodeText } from '../../request/decode-text.js';
import { loadLibrary } from '../../startup/load-library.js';
import { StartupError } from '../../startup/startup-error.js';
import { parseYaml } from './parse-yaml.js';
import { specError, syntaxError } from './place.js';

export const MAX_FILE_BYTES = 128 * 1024 * 1024;

async function readText(file: string): Promise<string> {
  const place = { file, pointer: '' };
  const unreadable = (reason: string): Error =>
    specError(place, `${reason}. Check the path.`, 'SPEC_UNREADABLE');
  const refuse = ({ code }: NodeJS.ErrnoException): never => {
    throw unreadable(code === 'ENOENT' ? 'there is no such file' : `it cannot be read (${code})`);
  };
  // Slow to load on Node 24, and most apps read no file.
  const { readFile, stat } = loadLibrary<typeof Files>('node:fs/promises');
  const stats = await stat(file).catch(refuse);
  if (!stats.isFile()) throw unreadable('this is not a file');
  if (stats.size > MAX_FILE_BYTES) {
    throw specError(
      place,
      'it is larger than the limit of 128 MiB. Split it, and join the parts with $ref.',
      'SPEC_TOO_LARGE',
    );
  }
  const bytes = await readFile(file).catch(refuse);
  // A description starts with ASCII, so UTF-16 shows even with no byte-order mark.
  const charset = bytes[0] === 0 || bytes[1] === 0 ? 'utf-16' : undefined;
  try {
    return decodeText(bytes, charset, 'file');
  } catch {
    const offset = bytes.toString().indexOf('\uFFFD');
    throw syntaxError(
      file,
      bytes.toString(),
      offset,
      'its encoding is neither UTF-8 nor UTF-16. Save it as UTF-8.',
    );
  }
}

/** V8 gives no position for an unexpected token, but it is where a longer start stops being cut short. */
function faultOffset(text: string): number {
  const failsWithin = (length: number): boolean => {
    try {
      JSON.parse(text.slice(0, length));
      return false;
    } catch (error) {
      const { message } = error as Error;
      return (
        !message.includes('end of JSON') &&
        Number(/at position (\d+)/.exec(message)?.[1] ?? 0) < length
      );
    }
  };
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (failsWithin(middle + 1)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (!/\.json$/i.test(file)) return parseYaml(text, file);
    throw syntaxError(
      file,
      text,
      faultOffset(text),
      'this is not valid JSON. Look for a stray or missing comma, quote or bracket.',
    );
  }
}

/** Reads a JSON or YAML file, as editors on any system save it. */
export async function readDataFile(file: string): Promise<unknown> {
  const text = await readText(file);
  try {
    return parse(text, file);
  } catch (error) {
    if (error instanceof StartupError) throw error;
    throw specError(
      { file, pointer: '' },
      `it cannot be parsed: ${(error as Error).message}.`,
      'SPEC_SYNTAX',
    );
  }
}

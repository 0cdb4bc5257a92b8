import fs from 'node:fs';
import { decodeText } from '../../request/decode-text.js';
import { StartupError } from '../../startup/startup-error.js';
import { parseYaml } from './parse-yaml.js';
import { specError, syntaxError } from './place.js';

export const MAX_FILE_BYTES = 128 * 1024 * 1024;

function readBytes(file: string): Buffer {
  const place = { file, pointer: '' };
  let reason = 'this is not a file';
  try {
    const stats = fs.statSync(file);
    if (stats.isFile() && stats.size <= MAX_FILE_BYTES) return fs.readFileSync(file);
    if (stats.isFile()) reason = '';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    reason = code === 'ENOENT' ? 'there is no such file' : `it cannot be read (${code})`;
  }
  if (reason) throw specError(place, `${reason}. Check the path.`, 'SPEC_UNREADABLE');
  const problem = 'it is larger than the limit of 128 MiB. Split it, and join the parts with $ref.';
  throw specError(place, problem, 'SPEC_TOO_LARGE');
}

function readText(file: string): string {
  const bytes = readBytes(file);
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
export function readDataFile(file: string): unknown {
  const text = readText(file);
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

import { relative } from 'node:path';
import { StartupError, type StartupCode } from '../../startup/startup-error.js';

/** Where something stands: a file's absolute path, and a JSON pointer into it. */
export interface Place {
  file: string;
  pointer: string;
}

/** Stands for the file of a document that was given as an object. */
export const IN_MEMORY = 'the document';

export function nameOfFile(file: string): string {
  const near = relative(process.cwd(), file);
  return near.startsWith('..') ? file : near;
}

export function inside({ file, pointer }: Place, step: string | number): Place {
  return { file, pointer: `${pointer}/${`${step}`.replaceAll('~', '~0').replaceAll('/', '~1')}` };
}

export function describePlace({ file, pointer }: Place): string {
  return pointer ? `${nameOfFile(file)} at #${pointer}` : nameOfFile(file);
}

export function specError(
  place: Place,
  problemAndFix: string,
  code: StartupCode = 'SPEC_INVALID',
): StartupError {
  return new StartupError(code, describePlace(place), problemAndFix);
}

export function syntaxError(
  file: string,
  text: string,
  offset: number,
  problemAndFix: string,
): StartupError {
  const lines = text.slice(0, offset).split('\n');
  const where = `${nameOfFile(file)} at line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
  return new StartupError('SPEC_SYNTAX', where, problemAndFix);
}

import { relative } from 'node:path';
import { escapeStep } from '../../schema/hoist.js';
import { StartupError, type StartupCode } from '../../startup/startup-error.js';

/** Where something stands: a file's absolute path, and a JSON pointer into it. */
export interface Place {
  file: string;
  pointer: string;
}

export interface Located {
  value: unknown;
  place: Place;
}

/** Stands for the file of a document that was given as an object. */
export const IN_MEMORY = 'the document';

export function nameOfFile(file: string): string {
  const near = relative(process.cwd(), file);
  return near.startsWith('..') ? file : near;
}

export function inside({ file, pointer }: Place, step: string | number): Place {
  return { file, pointer: `${pointer}/${escapeStep(`${step}`)}` };
}

export function childOf({ value, place }: Located, key: string): Located {
  return { value: Reflect.get(Object(value), key), place: inside(place, key) };
}

/** The fields of an object, or the items of a list. */
export function entriesOf(parent: Located): [string, Located][] {
  if (typeof parent.value !== 'object' || parent.value === null) return [];
  return Object.keys(parent.value)
    .map((key): [string, Located] => [key, childOf(parent, key)])
    .filter(([, { value }]) => value !== undefined);
}

export function keyOf({ file, pointer }: Place): string {
  return `${file}#${pointer}`;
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

/** YAML reads what follows an unquoted `#` as a comment. */
export function emptyReference(place: Place): StartupError {
  return specError(
    place,
    `its $ref is empty. In YAML, quote it: $ref: '#/…'.`,
    'SPEC_REF_DANGLING',
  );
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

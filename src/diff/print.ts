import { groupBy } from './group-by.js';
import { LEVELS, type Change, type Level } from './types.js';

interface Entry {
  message: string;
  operations: string[];
}

const HEADINGS: Readonly<Record<Level, string>> = {
  breaking: 'Breaking',
  unknown: 'Unknown: check these yourself',
  safe: 'Safe',
};

/** Tells each change once, with the operations that it reaches. */
function sectionsOf(changes: readonly Change[]): [Level, Entry[]][] {
  const byLevel = groupBy(changes, ({ level }) => level);
  return LEVELS.filter((level) => byLevel.has(level)).map((level) => {
    const groups = groupBy(byLevel.get(level)!, ({ shared, message }) => shared ?? message);
    const entries = [...groups].map(([common, group]) => ({
      message: group.length > 1 ? common : group[0]!.message,
      operations: [...new Set(group.map(({ operation }) => operation))],
    }));
    return [level, entries];
  });
}

function totalOf(sections: readonly [Level, Entry[]][]): string {
  if (sections.length === 0) return 'No changes.';
  const counts = new Map(sections.map(([level, entries]) => [level, entries.length]));
  return `${LEVELS.map((level) => `${counts.get(level) ?? 0} ${level}`).join(', ')}.`;
}

/** Names and paths come from a document, and must not move a terminal's cursor or start a line. */
function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function text(changes: readonly Change[]): string {
  const sections = sectionsOf(changes);
  const linesOf = ({ message, operations }: Entry): string[] =>
    operations.length === 1
      ? [`  ${operations[0]}: ${message}`]
      : [`  ${message}`, ...operations.map((operation) => `    in ${operation}`)];
  const lines = sections.flatMap(([level, entries]) => [
    HEADINGS[level],
    ...entries.flatMap(linesOf),
    '',
  ]);
  return `${[...lines, totalOf(sections)].map(printable).join('\n')}\n`;
}

function code(content: string): string {
  const longest = Math.max(0, ...(content.match(/`+/g) ?? []).map(({ length }) => length));
  const [fence, space] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : ''];
  return `${fence}${space}${content}${space}${fence}`;
}

/** What is quoted becomes code, in which a forge makes no link, mention or markup. */
function prose(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|[\\`*_[\]<>&~|@#]/g, (found) =>
    found.length > 1 ? code(found) : `\\${found}`,
  );
}

function markdown(changes: readonly Change[]): string {
  const sections = sectionsOf(changes);
  const linesOf = ({ message, operations }: Entry): string[] =>
    operations.length === 1
      ? [`- ${code(operations[0]!)}: ${prose(message)}`]
      : [`- ${prose(message)}`, ...operations.map((operation) => `  - ${code(operation)}`)];
  const lines = sections.flatMap(([level, entries]) => [
    '',
    `### ${HEADINGS[level]}`,
    '',
    ...entries.flatMap(linesOf),
  ]);
  return `${['## API changes', '', totalOf(sections), ...lines].map(printable).join('\n')}\n`;
}

function json(changes: readonly Change[]): string {
  return `${JSON.stringify({ changes: changes.map(({ shared, ...change }) => change) }, undefined, 2)}\n`;
}

export const FORMATS = new Map(Object.entries({ text, markdown, json }));

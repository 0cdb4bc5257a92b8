import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { isTutorial, PAGES } from '../docs/pages.js';
import { openTerminal } from './terminal.js';

const STEPS = PAGES.filter(isTutorial).filter(({ blocks }) => blocks.length > 0);
const UUID = /\b[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/g;

/** Hides what differs from run to run. */
const steady = (text: string) =>
  text
    .replaceAll('\r\n', '\n')
    .replace(UUID, '<uuid>')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]{12}Z/g, '<time>')
    .replace(/\([\d.]+ms\)/g, '(<duration>)');

/** Each part of the diff must fit one place in the file, or a reader could not follow it. */
function patched(text: string, diff: string, where: string): string {
  return diff.split(/^@@\n/m).reduce((before, hunk) => {
    const without = (sign: string) =>
      hunk.replace(new RegExp(`^\\${sign}.*\n`, 'gm'), '').replace(/^[-+ ]/gm, '');
    const around = `\n${before}`.split(`\n${without('+')}`);
    expect(around.length - 1, `${where}: the places that fit\n${hunk}`).toBe(1);
    return around.join(`\n${without('-')}`).slice(1);
  }, text);
}

function replyOf(text: string) {
  const [head, body = ''] = steady(text).trim().split('\n\n');
  const [status, ...headers] = head.split('\n');
  return { status, headers, body: body && JSON.parse(body) };
}

function expectShown({ language, code }, output: string, where: string) {
  if (language === 'http') {
    const shown = replyOf(code);
    const headers = expect.arrayContaining(shown.headers);
    expect.soft(replyOf(output), where).toEqual({ ...shown, headers });
  } else if (language === 'json') expect.soft(JSON.parse(output), where).toEqual(JSON.parse(code));
  else expect.soft(steady(output), where).toContain(steady(code).trimEnd());
}

/**
 * Does what the tutorial says, as one test for each page. A block marked `file=name` is that file, or a
 * diff of it. An `sh` block is run. Any other is what the command before it prints; that command must
 * succeed, unless the block is marked `fails`.
 *
 * `prepare` gives the folder to start in, and any folders of programs to put first on the PATH.
 */
export function followTutorial(prepare: () => Promise<{ folder: string; tools?: string[] }>) {
  let terminal: Awaited<ReturnType<typeof openTerminal>>;
  /** The token that the reader got, for each that a page shows. */
  const tokens = new Map<string, string>();
  let stepsDone = 0;

  beforeAll(async () => {
    const { folder, tools = [] } = await prepare();
    terminal = await openTerminal(folder, tools);
  });
  afterAll(() => terminal?.stopServer());

  const asTyped = (code: string) =>
    code
      .replaceAll('localhost:3000', `localhost:${terminal.port}`)
      .replace(UUID, (shown) => tokens.get(shown) ?? shown);

  async function save({ file, language, code }, where: string) {
    await terminal.stopServer();
    const path = terminal.pathOf(file);
    const text = language === 'diff' ? patched(readFileSync(path, 'utf8'), code, where) : code;
    writeFileSync(path, asTyped(text));
  }

  async function type(code: string, fails: boolean, where: string) {
    const commands = asTyped(code).trim().split('\n');
    let result;
    for (const [at, command] of commands.entries()) {
      result = await terminal.run(command);
      const expected = fails && at === commands.length - 1 ? 1 : 0;
      expect(result.code, `${where}: ${command}\n${result.output}`).toBe(expected);
    }
    return result.output;
  }

  for (const [step, { path, blocks }] of STEPS.entries()) {
    it(path, { timeout: 300_000 }, async ({ skip }) => {
      skip(stepsDone < step, 'It builds on a step that was not finished.');
      let output: string;
      for (const [at, block] of blocks.entries()) {
        const where = `${path}:${block.line}`;
        if (block.file) await save(block, where);
        else if (block.language === 'sh')
          output = await type(block.code, blocks[at + 1]?.marks.includes('fails'), where);
        else {
          expectShown(block, output, where);
          const got = output.match(UUID) ?? [];
          block.code.match(UUID)?.forEach((shown, index) => tokens.set(shown, got[index]));
        }
      }
      await type('npx tsc', false, `${path}, at its end`);
      stepsDone++;
    });
  }
}

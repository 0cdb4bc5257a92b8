import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT, runProgram } from '../support/running-program.js';
import { isTutorial, PAGES } from './pages.js';

const isProgram = ({ language, code }) => language === 'ts' && code.startsWith('import ');
const nameOf = ({ file, line }) => file ?? `line-${line}.ts`;

// The tutorial's files grow from page to page, so it has tests of its own.
const SELF_CONTAINED = PAGES.filter((page) => !isTutorial(page));

const PROGRAMS = SELF_CONTAINED.flatMap(({ path, blocks }) =>
  blocks.filter(isProgram).map((block) => [`${path}:${block.line}`, path, nameOf(block)]),
);

let project: string;

function write(path: string, text: string) {
  mkdirSync(dirname(join(project, path)), { recursive: true });
  writeFileSync(join(project, path), text);
}

// Each page becomes a folder that holds its programs, and the blocks that are marked `file=name`.
beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), 'expressive-docs-'));
  symlinkSync(join(ROOT, 'node_modules'), join(project, 'node_modules'), 'junction');
  write('package.json', JSON.stringify({ type: 'module' }));
  const include = ['**/*.ts', join(ROOT, 'src')];
  write('tsconfig.json', JSON.stringify({ extends: join(ROOT, 'tsconfig.json'), include }));
  for (const { path, blocks } of SELF_CONTAINED) {
    for (const block of blocks.filter((block) => block.file || isProgram(block))) {
      // Blank lines above a program make an error's line number that of the page.
      const padding = isProgram(block) ? '\n'.repeat(block.line - 1) : '';
      write(join(path, nameOf(block)), padding + block.code);
    }
  }
});

afterAll(() => rmSync(project, { recursive: true, force: true }));

describe('the programs in the docs', () => {
  it('include the one that opens the README', () => {
    expect(PROGRAMS[0][1]).toBe('README.md');
  });

  it('compile under strict settings', { timeout: 300_000 }, () => {
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const result = spawnSync(process.execPath, [tsc], { cwd: project, encoding: 'utf8' });
    expect(result.stdout + result.stderr).toBe('');
    expect(result.status).toBe(0);
  });

  it.each(PROGRAMS)('%s ends well, or serves until it is stopped', async (_, page, file) => {
    const program = await runProgram(file, join(project, page));
    const status = await program.firstAnswer();
    if (status === undefined) {
      expect(await program.ended, program.output()).toEqual({ code: 0, signal: null });
      return;
    }
    expect(status, program.output()).toBeLessThan(500);
    // `serve` exits by itself; a bare `listen` leaves that to the signal.
    const { code, signal } = await program.stop();
    expect([0, 'SIGTERM'], program.output()).toContain(code ?? signal);
  });
});

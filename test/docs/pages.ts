import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { ROOT } from '../support/running-program.js';

const FENCE = /^( *)(`{3,})([^\n`]*)\n([^]*?)^\1\2 *$/gm;

export function readPage(path: string) {
  const text = readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');
  const blocks = Array.from(text.matchAll(FENCE), ({ 1: indent, 3: info, 4: code, index }) => ({
    language: info.split(' ')[0],
    marks: info.split(' ').slice(1),
    file: /\bfile=(\S+)/.exec(info)?.[1],
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    line: text.slice(0, index).split('\n').length + 1,
  }));
  return { path, blocks, prose: text.replace(FENCE, '') };
}

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll(sep, '/')}`)
    .sort(),
].map(readPage);

/** The cells of each table row of a page. */
export function rowsOf(path: string): string[][] {
  return readPage(path)
    .prose.split('\n')
    .filter((line) => line.startsWith('| '))
    .map((line) => line.slice(2, -2).split(' | '));
}

export const isTutorial = ({ path }) => path.startsWith('docs/tutorial/');

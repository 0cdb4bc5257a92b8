import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix, sep } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import libraries from '../../src/startup/libraries.cjs';
import { rowsOf } from '../docs/pages.js';
import { ROOT } from '../support/running-program.js';

function importsOf(file: string) {
  const text = readFileSync(join(ROOT, 'src', file), 'utf8');
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const stated = statements
    .filter((node: any) => node.moduleSpecifier)
    .map((node: any) => ({
      name: node.moduleSpecifier.text,
      typeOnly: Boolean(node.isTypeOnly || node.importClause?.isTypeOnly),
    }));
  const lazy = Array.from(text.matchAll(/\b(?:import|loadLibrary(?:<[^(]*>)?)\(\s*'([^']+)'/g));
  return [...stated, ...lazy.map(([, name]) => ({ name, typeOnly: false }))].map(
    ({ name, typeOnly }) => ({
      file,
      typeOnly,
      ...(name.startsWith('.')
        ? { target: posix.join(posix.dirname(file), name).replace(/\.js$/, '.ts') }
        : { library: name }),
    }),
  );
}

const FILES = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll(sep, '/'));
const IMPORTS: any[] = FILES.flatMap(importsOf);

function cyclesIn(edges): string[] {
  const cycles = [];
  const seen = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' > '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const edge of edges) if (edge.file === file) visit(edge.target, [...trail, file]);
  }
  for (const file of FILES) visit(file, []);
  return cycles;
}

describe('imports in src/', () => {
  const running = IMPORTS.filter(({ target, typeOnly }) => target && !typeOnly);

  it('form no cycle at run time', () => {
    expect(cyclesIn(running)).toEqual([]);
    const backwards = { file: 'errors/api-error.ts', target: 'index.ts' };
    expect(cyclesIn([...running, backwards])).not.toEqual([]);
  });

  it('lead from a folder only to those listed under it in CONTRIBUTING.md, types included', () => {
    const floors = rowsOf('CONTRIBUTING.md').flatMap(
      ([cell]) => /^`([\w-]+)\/`$/.exec(cell)?.[1] ?? [],
    );
    const floorOf = (path) => floors.indexOf(path.split('/')[0]);
    const upwards = (edges) =>
      edges.filter(({ file, target }) => target && floorOf(target) < floorOf(file));
    expect(upwards(IMPORTS)).toEqual([]);
    expect(upwards([{ file: 'context/log.ts', target: 'errors/policy.ts' }])).toHaveLength(1);
  });

  it('reach bootstrap/ only from the entry point and the command', () => {
    const outsiders = IMPORTS.filter(
      ({ file, target }) =>
        /^(bootstrap\/|index\.ts$)/.test(target) && !/^(bootstrap\/|cli\/|index\.ts$)/.test(file),
    );
    expect(outsiders).toEqual([]);
  });

  it('leave router/ and swagger/ to share types, and no code', () => {
    const folders = ({ file, target }) => [file, target].map((path) => path.split('/')[0]).sort();
    expect(running.filter((edge) => `${folders(edge)}` === 'router,swagger')).toEqual([]);
  });

  it('load on first use exactly the libraries that libraries.cjs shows to bundlers', () => {
    const asked = FILES.flatMap((file) => {
      const text = readFileSync(join(ROOT, 'src', file), 'utf8');
      return Array.from(text.matchAll(/\bloadLibrary(?:<[^(]*>)?\(\s*'([^']+)'/g), (m) => m[1]);
    });
    expect(new Set(asked)).toEqual(new Set(Object.keys(libraries.loaders)));
  });

  it('leave import.meta and node:module, which bundles break, to the command', () => {
    const offenders = FILES.filter((file) => !file.startsWith('cli/')).filter((file) =>
      /import\.meta|^import (?!type).*'node:module'/m.test(
        readFileSync(join(ROOT, 'src', file), 'utf8'),
      ),
    );
    expect(offenders).toEqual([]);
  });

  it('name only packages that users get with ours', () => {
    const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    const { name: self, dependencies, peerDependencies } = manifest;
    const installed = { [self]: true, ...dependencies, ...peerDependencies };
    const missing = IMPORTS.filter(({ library, typeOnly }) => {
      if (!library || isBuiltin(library)) return false;
      const [name] = /^(@[^/]+\/)?[^/]+/.exec(library);
      return !(name in installed || (typeOnly && `@types/${name}` in installed));
    });
    expect(missing).toEqual([]);
  });
});

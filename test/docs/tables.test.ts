import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as kit from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import { ROUTE_KEYS, ROUTER_KEYS } from '../../src/router/route.js';
import { createKit } from '../support/kit.js';
import { ROOT } from '../support/running-program.js';
import { PAGES, rowsOf } from './pages.js';

/** The first name of each code span in a page's first columns. */
function namesIn(page: string): string[] {
  return rowsOf(page).flatMap(([cell]) =>
    Array.from(cell.matchAll(/`([\w./-]+)[^`]*`/g), ([, name]) => name),
  );
}

describe('the tables of the docs', () => {
  it('have one row for each startup code, and none for another', () => {
    const source = readFileSync(join(ROOT, 'src/startup/startup-error.ts'), 'utf8');
    const codes = Array.from(source.matchAll(/\| '([A-Z_]+)'/g), ([, code]) => code);
    const documented = namesIn('docs/startup-errors.md').filter((name) => /^[A-Z_]+$/.test(name));
    expect(codes).toContain('KEY_UNKNOWN');
    expect(documented.toSorted()).toEqual(codes.toSorted());
  });

  it('give each error class its real status and code', () => {
    const real = Object.entries<any>(kit)
      .filter(([, value]) => value.prototype instanceof kit.ApiError)
      .map(([name, Class]) => [
        `\`${name}\``,
        `${new Class().status}`,
        `\`${new Class().errorCode}\``,
      ]);
    const documented = rowsOf('docs/errors.md').filter(([cell]) => /^`\w+Error`$/.test(cell));
    expect(documented.toSorted()).toEqual(real.toSorted());
  });

  const { expressiveServer, swaggerBuilder } = createKit();
  it.each([
    ['docs/routes.md', [...ROUTE_KEYS, ...ROUTER_KEYS]],
    ['docs/server.md', Object.keys(expressiveServer())],
    ['docs/bootstrap.md', Object.keys(kit.bootstrap({ logger: console }))],
    ['docs/openapi.md', [...Object.keys(swaggerBuilder()), ...Object.keys(kit.SWG)]],
  ])('in %s leave no name out', (page, names) => {
    const documented = namesIn(page).map((name) => name.split('.')[0]);
    expect(names.filter((name) => !documented.includes(name))).toEqual([]);
  });

  it('map every folder of src/', () => {
    const folders = readdirSync(join(ROOT, 'src'), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => `${name}/`);
    const mapped = namesIn('CONTRIBUTING.md').filter((name) => /^[\w-]+\/$/.test(name));
    expect(mapped.toSorted()).toEqual(folders.toSorted());
  });
});

describe('the manual', () => {
  const spans = PAGES.flatMap(({ prose }) => prose.match(/`[^`\n]+`/g) ?? []);
  const words = new Set(spans.join(' ').match(/\w+/g));

  it.each(['index.ts', 'plain/index.ts', 'testing/index.ts'])(
    'names each value and type that src/%s exports',
    (entry) => {
      const source = readFileSync(join(ROOT, 'src', entry), 'utf8');
      const lists = Array.from(source.matchAll(/\{([^}]+)\}/g), ([, list]) => list);
      const names = lists.flatMap((list) => list.match(/\w+(?=\s*(,|$))/g));
      expect(names.length).toBeGreaterThan(1);
      expect(names.filter((name) => !words.has(name))).toEqual([]);
    },
  );
});

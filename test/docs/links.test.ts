import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/running-program.js';
import { PAGES, readPage } from './pages.js';

function relativeLinks({ path, prose }) {
  const withoutCode = prose.replace(/`[^`\n]*`/g, 'code');
  return Array.from(withoutCode.matchAll(/\]\(([^)\s]+)[^)]*\)/g), ([, link]) => link)
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [file, anchor] = link.split('#');
      return { link, anchor, target: file ? posix.join(posix.dirname(path), file) : path };
    });
}

/** As GitHub makes them from headings. */
function anchorsOf(path: string): string[] {
  const slugs = Array.from(readPage(path).prose.matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

describe.each(PAGES.map((page) => [page.path, page]))('%s', (_, page) => {
  it('links only to files and headings that exist', () => {
    const broken = relativeLinks(page).filter(
      ({ target, anchor }) =>
        !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    );
    expect(broken.map(({ link }) => link)).toEqual([]);
  });

  it('names only npm scripts that exist', () => {
    const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    const text = [page.prose, ...page.blocks.map(({ code }) => code)].join('\n');
    const named = Array.from(text.matchAll(/npm run (\w[\w:-]*\w)/g), ([, name]) => name);
    expect(named.filter((name) => !(name in scripts))).toEqual([]);
  });
});

it('the README links to every page of the docs', () => {
  const linked = relativeLinks(readPage('README.md')).map(({ target }) => target);
  const others = PAGES.map(({ path }) => path).filter((path) => path !== 'README.md');
  expect(others.filter((path) => !linked.includes(path))).toEqual([]);
});

import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/running-program.js';
import { isTutorial, PAGES, readPage } from './pages.js';

function relativeLinks({ path, prose }) {
  const withoutCode = prose.replace(/`[^`\n]*`/g, 'code');
  return Array.from(withoutCode.matchAll(/\]\(([^)\s]+)[^)]*\)/g), ([, link]) => link)
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [file, anchor] = link.split('#');
      return { link, anchor, target: file ? posix.join(posix.dirname(path), file) : path };
    });
}

const linksOf = (path) => relativeLinks(readPage(path)).map(({ target }) => target);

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

const scriptsOf = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8')).scripts;

describe.each(PAGES.map((page) => [page.path, page]))('%s', (_, page) => {
  it('links only to files and headings that exist', () => {
    const broken = relativeLinks(page).filter(
      ({ target, anchor }) =>
        !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    );
    expect(broken.map(({ link }) => link)).toEqual([]);
  });

  it('names only npm scripts that exist', () => {
    const text = [page.prose, ...page.blocks.map(({ code }) => code)].join('\n');
    const scripts = {
      ...scriptsOf('package.json'),
      // These pages speak of the reader's own project.
      ...((isTutorial(page) || text.includes('expressive new')) &&
        scriptsOf('examples/starter/package.json')),
    };
    const named = Array.from(text.matchAll(/npm run (\w[\w:-]*\w)/g), ([, name]) => name);
    expect(named.filter((name) => !(name in scripts))).toEqual([]);
  });
});

it('the README links to every page of the docs, itself or through the README of a folder', () => {
  const direct = linksOf('README.md');
  const fronts = direct.filter((path) => /^docs\/(.+\/)?README\.md$/.test(path));
  const linked = [...direct, ...fronts.flatMap(linksOf)];
  const others = PAGES.map(({ path }) => path).filter((path) => path !== 'README.md');
  expect(others.filter((path) => !linked.includes(path))).toEqual([]);
});

it.each(['README.md', 'docs/README.md'])('%s lists each guide and reference page', (index) => {
  const pages = PAGES.map(({ path }) => path).filter((path) => posix.dirname(path) === 'docs');
  const listed = [index, ...linksOf(index)];
  expect(pages.filter((path) => !listed.includes(path))).toEqual([]);
});

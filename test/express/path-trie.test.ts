import express from 'express';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  joinPaths,
  parameterNames,
  spellPath,
  variantsOf,
} from '../../src/express/path-pattern.js';
import { PathTrie } from '../../src/express/path-trie.js';
import { pattern, urlPath } from './random-apps.js';

function trieOf(patterns, isPrefix = false) {
  const trie = new PathTrie();
  patterns.forEach((each, at) => trie.add(each, at, isPrefix));
  return trie;
}

/** A bad escape in a parameter throws, and that too must be Express's to find. */
function matches(layer, path) {
  try {
    return Boolean(layer.match(path));
  } catch {
    return true;
  }
}

test("it finds, in order, every entry that Express's own matcher accepts", () => {
  const options = fc.record({ strict: fc.boolean(), caseSensitive: fc.boolean() });
  const many = (item) => fc.array(item, { maxLength: 20, size: 'max' });
  let matched = 0;
  const check = (patterns, paths, isPrefix, matching) => {
    const router = express.Router(matching);
    for (const each of patterns) router[isPrefix ? 'use' : 'get'](each, () => {});
    const trie = trieOf(patterns, isPrefix);
    for (const path of paths) {
      const wanted = router.stack.flatMap((layer, at) => (matches(layer, path) ? at : []));
      expect(trie.find(path).filter((at) => wanted.includes(at))).toEqual(wanted);
      matched += wanted.length;
    }
  };
  const property = fc.property(many(pattern), many(urlPath), fc.boolean(), options, check);
  fc.assert(property, { seed: 6, numRuns: 1000 });
  expect(matched).toBeGreaterThan(10_000);
});

test('it leaves out what cannot match', () => {
  const trie = trieOf(['/a', '/a/:id', '/a/b', '/b{/:id}', '/b/*rest', '/:any/c']);
  expect(['/a', '/A/b/', '/b/c', '/c', '/b/c/d'].map((path) => trie.find(path))).toEqual([
    [0],
    [1, 2],
    [3, 4, 5],
    [],
    [4],
  ]);
});

test('a pattern that it cannot read is always a candidate', () => {
  expect(trieOf([/a/, ['/a'], undefined, '/a/(unreadable']).find('/b')).toEqual([0, 1, 2, 3]);
});

test('each optional group doubles the ways to spell a path', () => {
  const variants = variantsOf('{/a{/:b}}/*c');
  const spelt = variants.map((variant) => spellPath(variant, ({ name }) => `<${name}>`));
  expect(spelt).toEqual(['/<c>', '/a/<c>', '/a/<b>/<c>']);
  expect(variants.map(parameterNames)).toEqual([['c'], ['c'], ['b', 'c']]);
});

test.each([
  ['', '/', '/'],
  ['/', '/a', '/a'],
  ['/api/', '/', '/api'],
  ['/api//', '/a/', '/api/a/'],
])('%j and %j join as %j', (prefix, path, joined) => {
  expect(joinPaths(prefix, path)).toBe(joined);
});

import express from 'express';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchSimply } from '../../src/express/simple-matcher.js';
import { pattern, urlPath } from './random-apps.js';

const layerFor = (path, options = {}): any => express.Router(options).get(path, () => {}).stack[0];

/** A layer with the short cut, and the paths that Express's own matcher is asked about. */
function watched(path, change = (match) => match) {
  const layer = layerFor(path);
  const [theirs] = layer.matchers;
  const asked = [];
  layer.matchers[0] = (text) => asked.push(text) && change(theirs(text));
  matchSimply(layer, path);
  layer.match('/first');
  asked.length = 0;
  return { layer, asked };
}

test('a path that is spelt exactly is matched without Express, and any other by it', () => {
  const { layer, asked } = watched('/shops/:shop/books/:id');
  const others = ['/Shops/a/books/1', '/shops/a/books/1/', '/shops/%61/books/1', '/shops//books/1'];
  for (const path of ['/shops/a/books/1', ...others]) layer.match(path);
  expect(asked).toEqual(others);
});

test('a matcher that answers in another way is left to itself', () => {
  const { layer, asked } = watched('/books/:id', (match) => match && { ...match, index: 0 });
  layer.match('/books/1');
  expect(asked).toEqual(['/books/1']);
});

test('a layer with no list of matchers is left alone', () => {
  const layer: any = { handle() {} };
  matchSimply(layer, '/books');
  expect(Object.keys(layer)).toEqual(['handle']);
});

test("any pattern gives what Express's matcher gives, for any path", () => {
  const outcome = ({ matchers }, path) => {
    try {
      return JSON.stringify(matchers[0](path));
    } catch (error) {
      return error.message;
    }
  };
  const options = fc.record({ strict: fc.boolean(), caseSensitive: fc.boolean() });
  const paths = fc.array(urlPath, { minLength: 40, maxLength: 40 });
  let matched = 0;
  const property = fc.property(pattern, options, paths, (text, matching, others) => {
    const [ours, stock] = [layerFor(text, matching), layerFor(text, matching)];
    matchSimply(ours, text);
    for (const path of [text.replace(/:\w+/g, 'a-b.c'), ...others]) {
      expect(outcome(ours, path)).toBe(outcome(stock, path));
      if (outcome(stock, path) !== 'false') matched++;
    }
  });
  fc.assert(property, { seed: 20261221, numRuns: 500 });
  expect(matched).toBeGreaterThan(1000);
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { readCookies } from '../../src/request/cookies.js';
import { DEFAULT_LIMITS } from '../../src/context/limits.js';
import { readPairs } from '../../src/request/url-encoded.js';
import { spellDate } from '../../src/schema/spell.js';
import { createKit } from '../support/kit.js';
import { runOptions } from './run-options.js';
import { expectNo500, FIELDS, inHeader, inUrl, joined, keys, names, values } from './target.js';

const some = (pair) => fc.array(pair, { maxLength: 4 });

function kitWith(route) {
  const kit = createKit();
  kit.addRoute({ method: 'get', path: '/', ...route }, (req) => [req.query, req.valid('all')]);
  return kit;
}

describe('any text gives a value or a 4xx', () => {
  const queries = some(fc.tuple(names, values)).map((pairs) => ({
    path: `/?${inUrl(pairs.map((pair: string[]) => pair.join('=')).join('&'))}`,
  }));

  it('in a declared query', async () => {
    const kit = kitWith({ query: FIELDS });
    await expectNo500(kit, kit.build(), queries);
  });

  it('in a query that qs reads', async () => {
    const kit = kitWith({});
    await expectNo500(kit, kit.expressiveServer().withQs().withRoutes(kit.router).build(), queries);
  });

  it('in headers', async () => {
    const kit = kitWith({ headers: FIELDS });
    const requests = some(fc.tuple(keys, values.map(inHeader))).map((pairs) => ({
      headers: ['Host', 'test', ...pairs.flat()],
    }));
    await expectNo500(kit, kit.build(), requests);
  });

  it('in cookies', async () => {
    const kit = kitWith({ cookies: FIELDS.loose() });
    const pair = fc.tuple(
      fc.oneof(keys, joined(['__proto__', ' ', '"'], 2)),
      fc.constantFrom('=', '=', ' = ', ''),
      values,
    );
    const requests = some(pair).map((pairs) => ({
      headers: { cookie: inHeader(pairs.map((parts: string[]) => parts.join('')).join(';')) },
    }));
    await expectNo500(kit, kit.build(), requests);
  });

  it('in a path', async () => {
    const kit = kitWith({ path: '/n/:n{/:at}', params: FIELDS.pick({ n: true, at: true }) });
    const rest = z.object({ rest: z.union([z.array(z.int()), z.string().max(9)]) });
    kit.addRoute({ method: 'get', path: '/f/*rest', params: rest }, (req) => req.params);
    kit.addRoute({ method: 'get', path: '/p/:name.:ext' }, (req) => req.params);
    kit.addRoute({ method: 'post', path: '/w/:id' }, () => 1);
    const start = fc.constantFrom('/n/', '/f/', '/p/', '/w/', '/N/', '/');
    const tail = joined([
      '/',
      '//',
      '.',
      '..',
      '1',
      '%',
      '%2F',
      '%00',
      '%E9',
      '?',
      '#',
      ';',
      '*',
      '\\',
      '__proto__',
      '2024-01-01',
    ]);
    const requests = fc.tuple(start, tail).map((parts) => ({ path: inUrl(parts.join('')) }));
    await expectNo500(kit, kit.build(), requests);
  });
});

describe('the parsers agree with the platform', () => {
  const text = fc.string({ unit: 'binary' });

  it('on what URLSearchParams writes', () => {
    const property = fc.property(fc.array(fc.tuple(text, text)), (pairs) => {
      expect(readPairs(`${new URLSearchParams(pairs)}`, 'query', DEFAULT_LIMITS)).toEqual(pairs);
    });
    fc.assert(property, runOptions(500));
  });

  it('on a cookie that was escaped', () => {
    const property = fc.property(text, (value) => {
      expect(readCookies(`a=1; b=${encodeURIComponent(value)}; c`).get('b')).toEqual([value]);
    });
    fc.assert(property, runOptions(500));
  });

  it('on every date that toISOString writes', () => {
    const property = fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(spellDate(date.toISOString())).toEqual(date);
    });
    fc.assert(property, runOptions(500));
  });

  it('on which days exist', () => {
    const days = fc.tuple(fc.oneof(fc.nat(40), fc.nat(9999)), fc.nat(14), fc.nat(33));
    const property = fc.property(days, ([year, month, day]) => {
      const written = [year, month, day].map((n, at) => `${n}`.padStart(at ? 2 : 4, '0')).join('-');
      const date = new Date(new Date(0).setUTCFullYear(year, month - 1, day));
      expect(spellDate(written)).toEqual(date.toISOString().startsWith(written) ? date : written);
    });
    fc.assert(property, runOptions(1000));
  });
});

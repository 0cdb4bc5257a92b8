import {
  getEnvVar,
  isDev,
  isProd,
  parseDefaultPagination,
  parseIdOrFail,
  slugify,
} from 'expressive-kit';
import { afterEach, describe, expect, it, vi } from 'vitest';

afterEach(() => void vi.unstubAllEnvs());

const JUNK = [
  '',
  ' ',
  '0',
  '-1',
  '+1',
  '1.5',
  '1e3',
  '0x10',
  '12abc',
  ' 1',
  '1\n',
  '١',
  0,
  -1,
  1.5,
  NaN,
  null,
  undefined,
  true,
  ['7'],
  {},
];

describe('slugify', () => {
  it.each([
    ['Hello World!', 'hello-world!'],
    ['Crème Brûlée', 'creme-brulee'],
    ['a _+.-\tb', 'a-b'],
    ['  v1.2_final  ', 'v1-2-final'],
    ["What's new? (2/3)", "what's-new?-(2/3)"],
    ['İstanbul', 'istanbul'],
    ['한국어 がっこう', '한국어-がっこう'],
    ['', ''],
  ])('turns %j into %j', (text, slug) => expect(slugify(text)).toBe(slug));
});

describe('parseDefaultPagination', () => {
  it.each([
    [{ page: '2', limit: '25' }, undefined, 25, 25],
    [{ page: 3, limit: 10 }, undefined, 20, 10],
    [{}, undefined, 0, 50],
    [undefined, undefined, 0, 50],
    [{ page: '2', limit: '5000' }, undefined, 100, 100],
    [{ page: '2' }, { limit: 10 }, 10, 10],
    [{ limit: '5000' }, { maxLimit: 500 }, 0, 500],
    [{}, { maxLimit: 20 }, 0, 20],
  ])('reads %j with the options %j', (query, options, offset, limit) => {
    expect(parseDefaultPagination(query, options)).toStrictEqual({ offset, limit });
  });

  it.each(JUNK.map((junk) => [junk]))('takes the defaults for %j', (junk) => {
    expect(parseDefaultPagination({ page: junk, limit: junk })).toEqual({ offset: 0, limit: 50 });
  });

  it('keeps the offset a safe integer, however large the page', () => {
    const { offset } = parseDefaultPagination({ page: '9'.repeat(400) });
    expect(Number.isSafeInteger(offset)).toBe(true);
  });
});

describe('parseIdOrFail', () => {
  it.each([
    ['42', 42],
    [42, 42],
    ['9007199254740991', Number.MAX_SAFE_INTEGER],
  ])('reads %j', (value, id) => expect(parseIdOrFail(value)).toBe(id));

  it.each([...JUNK, '9007199254740992'].map((junk) => [junk]))('refuses %j', (junk) => {
    expect(() => parseIdOrFail(junk)).toThrow(
      expect.objectContaining({ status: 400, errorCode: 'INVALID_ID' }),
    );
  });
});

describe('getEnvVar', () => {
  it('gives the value over the fallback', () => {
    vi.stubEnv('SHOP_NAME', '0');
    expect(getEnvVar('SHOP_NAME', 'other')).toBe('0');
  });

  it.each([undefined, ''])('falls back, or throws with the name, when it is %j', (value) => {
    vi.stubEnv('SHOP_NAME', value);
    expect([getEnvVar('SHOP_NAME', 'other'), getEnvVar('SHOP_NAME', '')]).toEqual(['other', '']);
    expect(() => getEnvVar('SHOP_NAME')).toThrow('SHOP_NAME');
  });
});

describe('isProd and isDev', () => {
  it.each([
    ['prod', undefined, true],
    ['production', 'development', true],
    [undefined, 'production', true],
    ['', 'prod', true],
    ['dev', 'production', false],
    ['preprod', undefined, false],
    [undefined, undefined, false],
  ])('with ENV=%s and NODE_ENV=%s say production: %s', (env, nodeEnv, production) => {
    vi.stubEnv('ENV', env).stubEnv('NODE_ENV', nodeEnv);
    expect([isProd(), isDev()]).toEqual([production, !production]);
  });
});

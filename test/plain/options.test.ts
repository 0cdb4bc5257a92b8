import { envelopes } from 'expressive-kit';
import * as entry from 'expressive-kit/plain';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';

const plain: any = entry;

describe('expressive-kit/plain', () => {
  it('exports these names', () => {
    expect(Object.keys(plain).sort()).toEqual([
      'asyncHandler',
      'asyncRouter',
      'createResponder',
      'errorHandler',
      'makeRouteUtils',
      'notFound',
      'paginate',
      'poweredBy',
      'proxyWrapper',
      'resolveRouteResponse',
      'responseHelpers',
      'serveStatic',
      'validator',
      'wrapRoute',
      'wrapRouter',
    ]);
  });

  it.each([
    ['asyncHandler', undefined, 'OPTION_INVALID'],
    ['asyncRouter', { mergeParam: true }, 'KEY_UNKNOWN'],
    ['wrapRouter', () => {}, 'OPTION_INVALID'],
    ['proxyWrapper', null, 'OPTION_INVALID'],
    ['proxyWrapper', () => {}, 'OPTION_INVALID'],
    ['errorHandler', true, 'OPTION_INVALID'],
    ['errorHandler', { isDev: true }, 'KEY_UNKNOWN'],
    ['errorHandler', { logger: console.error }, 'OPTION_INVALID'],
    ['serveStatic', 'public', 'OPTION_INVALID'],
    ['serveStatic', { path: '' }, 'OPTION_INVALID'],
    ['serveStatic', { exclude: '/api/*' }, 'ROUTE_PATH_INVALID'],
    ['poweredBy', 'two\nlines', 'OPTION_INVALID'],
    ['poweredBy', undefined, 'OPTION_INVALID'],
    ['responseHelpers', { keys: {} }, 'KEY_UNKNOWN'],
    ['responseHelpers', { envelope: envelopes.flagged }, 'OPTION_INVALID'],
    ['responseHelpers', { hooks: { onWarn() {} } }, 'KEY_UNKNOWN'],
    ['responseHelpers', { pagination: { limit: 0 } }, 'OPTION_INVALID'],
    ['responseHelpers', { pagination: { maxLimit: '9' } }, 'OPTION_INVALID'],
    ['responseHelpers', { nonPaginatedMaxItems: 1.5 }, 'OPTION_INVALID'],
    ['responseHelpers', { updateReturnsBody: 'no' }, 'OPTION_INVALID'],
    ['makeRouteUtils', { logger: console }, 'OPTION_INVALID'],
    ['makeRouteUtils', { prefix: 'a' }, 'KEY_UNKNOWN'],
    ['wrapRoute', undefined, 'OPTION_INVALID'],
  ])('%s refuses a mistake at startup (%#)', (name, given, code) => {
    expect(() => plain[name](given)).toThrow(`[${code}] ${name}()`);
  });

  it.each([
    ['body', { type: 'object' }, 'SCHEMA_INVALID'],
    ['body', undefined, 'SCHEMA_INVALID'],
    ['query', z.string(), 'SCHEMA_NOT_OBJECT'],
    ['all', { bdy: z.object({}) }, 'KEY_UNKNOWN'],
    ['all', {}, 'OPTION_INVALID'],
  ])('validator.%s refuses a mistake at startup (%#)', (name, given, code) => {
    expect(() => plain.validator[name](given)).toThrow(`[${code}] validator.${name}()`);
  });

  it('paginate rejects options that cannot work', async () => {
    await expect(plain.paginate({ count: 1 })).rejects.toThrow('fetch must be a function');
    await expect(plain.paginate({ count: 1, fetch: () => [], maxLimit: 0 })).rejects.toThrow(
      'maxLimit',
    );
  });
});

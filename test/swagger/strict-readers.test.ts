import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { oneRoute } from '../support/one-route.js';
import { documentOf } from '../support/openapi.js';

const text = (action) => toStandardJsonSchema(v.pipe(v.string(), action));

async function serveResult(response, result) {
  const { app, call } = oneRoute({ response }, () => result);
  const { responses } = (await documentOf(app)).paths['/thing'].get;
  const ajv = addFormats(new Ajv2020({ strict: false }));
  const fits = ajv.compile(responses[200].content['application/json'].schema);
  return { fits, body: (await call().expect(200)).body };
}

describe('Ajv finds a reply true to the document', () => {
  it.each([
    ['a pattern that ignores case', z.string().regex(/^abc$/i), 'ABC'],
    ['one of two such patterns', z.string().regex(/^a/i).regex(/C$/), 'ABC'],
    ['two such patterns', z.string().regex(/^a/i).regex(/c$/i), 'ABC'],
    ['such a pattern in Zod 3', z3.string().regex(/^abc$/i), 'ABC'],
    ['such a pattern in Valibot', text(v.regex(/^abc$/i)), 'ABC'],
    ['such a pattern in ArkType', type(/^abc$/i), 'ABC'],
    ['a local time', z.iso.time(), '09:30:00'],
    ['a local date and time', z.iso.datetime({ local: true }), '2026-03-01T09:30:00'],
    ['a time with no seconds', z.iso.datetime({ precision: -1 }), '2026-03-01T09:30Z'],
    ['a local time in Zod 3', z3.string().time(), '09:30:00'],
    ['a local date and time in Zod 3', z3.string().datetime({ local: true }), '2026-03-01T09:30'],
    ['a local time in Valibot', text(v.isoTime()), '09:30'],
    ['a local date and time in Valibot', text(v.isoDateTime()), '2026-03-01T09:30'],
    ['a null literal in Zod 3', z3.literal(null), null],
    ['an empty tuple', z.tuple([]), []],
  ])('for %s', async (_name, response, result) => {
    const { fits, body } = await serveResult(response, result);
    expect(body.result).toEqual(result);
    expect(fits(body), JSON.stringify(fits.errors)).toBe(true);
  });

  it.each([
    ['needless escapes', z3.string().startsWith('a-b@'), 'a-b@c', 'axb@c'],
    ['a pattern beside one that ignores case', z.string().regex(/^a/i).regex(/C$/), 'AC', 'Ac'],
    ['a time with a zone', z.iso.datetime(), '2026-03-01T09:30:00Z', '2026-03-01T09:30:00'],
  ])('and still refuses others, with %s', async (_name, response, result, other) => {
    const { fits, body } = await serveResult(response, result);
    expect(fits(body)).toBe(true);
    expect(fits({ ...body, result: other })).toBe(false);
  });
});

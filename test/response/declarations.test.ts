import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { NotFoundError, paginated } from 'expressive-kit';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { oneRoute } from '../support/one-route.js';

const Id = z.object({ id: z.int() });
const Length = z.string().transform((text) => text.length);
const Login = z.object({ password: z.string().meta({ writeOnly: true }) });

const MISTAKES = {
  RESPONSE_TRANSFORM: [
    ['a transform', { response: Length }, /z\.codec/],
    ['a nested transform', { response: { 201: z.array(z.object({ a: Length })) } }, /transform/],
    ['a transform in a page', { response: paginated(Length) }, /paginated\(\)/],
    ['a transform in events', { events: Length }, /events/],
    ['a Zod 3 transform', { response: z3.string().transform(Number) }, /transform/],
    [
      'a Valibot one',
      { response: toStandardJsonSchema(v.pipe(v.string(), v.transform(Number))) },
      /transform/,
    ],
    ['an ArkType morph', { response: type('string.numeric.parse') }, /transform/],
  ],
  SCHEMA_WRITE_ONLY: [
    ['a writeOnly field', { response: Login }, /response\.password.*\.omit\(\)/],
    ['a nested one', { response: z.object({ all: z.array(Login).nullable() }) }, /all\.password/],
    ['an optional one', { response: Login.partial() }, /password/],
    ['one in a named schema', { response: z.array(Login.meta({ id: 'Login' })) }, /password/],
    ['one in events', { events: Login }, /events\.password/],
  ],
  RESPONSE_INVALID: [
    ['a failure as the status', { status: 404 }, /404 is not a success status/],
    ['a status that is text', { status: '201' }, /'201' is not a success status/],
    [
      'what is no status among the responses',
      { response: { 200: z.int(), 700: z.int() } },
      'Use 200 to 599',
    ],
    ['a status with no entry', { status: 201, response: { 200: Id } }, /no entry for status 201/],
    ['a body for 204', { status: 204, response: Id }, /204 has no body/],
    ['a file inside JSON', { response: z.object({ file: z.file() }) }, /download/],
    ['a page of files', { response: paginated(z.file()) }, /file inside JSON/],
    ['events beside a response', { events: Id, response: Id }, /event stream/],
    ['events with another status', { events: Id, status: 201 }, /event stream/],
  ],
  SCHEMA_INVALID: [
    ['JSON Schema', { response: { type: 'object' } }, /belongs in oapi/],
    ['a bare shape', { response: { id: z.int() } }, /z\.object/],
    ['null', { response: null }, /not a schema/],
    ['a type that JSON lacks', { response: z.object({ tags: z.set(z.string()) }) }, /JSON form/],
  ],
  ROUTE_ERRORS_INVALID: [
    ['a class with no list around it', { errors: NotFoundError }, /\[NotFoundError\]/],
    ['a class that is no ApiError', { errors: [TypeError] }, /ApiError/],
    ['a function that is no class', { errors: [() => new NotFoundError()] }, /ApiError/],
    ['a status', { errors: [404] }, /ApiError/],
  ],
};

describe.each(Object.entries(MISTAKES))('%s', (code, mistakes: any[]) => {
  it.each(mistakes)('is thrown at startup for %s', (_name, route, fix) => {
    const declare = () => oneRoute(route, () => {});
    expect(declare).toThrow(`[${code}] GET /thing: `);
    expect(declare).toThrow(fix);
  });
});

it('accepts a writeOnly field once it is omitted, and never sends it', async () => {
  const response = Login.extend(Id.shape).omit({ password: true });
  const { body } = await oneRoute({ response }, () => ({ id: 1, password: 'SECRET' })).call();
  expect(body.result).toEqual({ id: 1 });
});

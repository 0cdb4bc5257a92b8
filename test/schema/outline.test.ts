import { expect, it } from 'vitest';
import * as z from 'zod';
import { toSchema } from '../../src/schema/to-schema.js';
import { createKit } from '../support/kit.js';

const topLevel = ({ kind, properties, required, rest }) => ({
  kind,
  names: [...(properties?.keys() ?? [])],
  required: [...required],
  open: kind === 'object' && rest !== undefined,
});

it.each([
  z.object({ a: z.int(), b: z.int().optional(), c: z.int().default(1), d: z.int().nullable() }),
  z.object({ a: z.unknown(), b: z.any(), c: z.int().optional().nullable() }),
  z.object({ a: z.union([z.int(), z.string().optional()]) }).meta({ id: 'Outlined' }),
  z.strictObject({ a: z.date() }),
  z.looseObject({ a: z.object({ b: z.bigint() }) }),
  z.object({}).catchall(z.int()),
  z.array(z.tuple([z.literal(1)])),
])('the outline of an ordinary schema agrees with its full shape, case %#', (given) => {
  const schema = toSchema(given, 'a test', 'body');
  expect(schema.outline('request')).not.toBe(schema.shape('request'));
  expect(topLevel(schema.outline('request'))).toEqual(topLevel(schema.shape('request')));
});

const deep = (field) => z.object({ list: z.array(z.object({ field })) });
const twin = () => z.object({}).meta({ id: 'Twin' });

it.each([
  ['SCHEMA_READ_ONLY', { body: deep(z.int().meta({ readOnly: true })) }],
  [
    'SCHEMA_WRITE_ONLY',
    { response: deep(z.int().meta({ writeOnly: true }).describe('A').optional()) },
  ],
  ['RESPONSE_INVALID', { response: deep(z.file()) }],
  ['SCHEMA_ID_CONFLICT', { body: deep(z.tuple([twin(), twin()])) }],
])('%s is still found at startup, however deep its cause lies', (code, route) => {
  const declare = () => createKit().addRoute({ method: 'post', path: '/', ...route }, () => null);
  expect(declare).toThrow(code);
});

import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { toJsonText } from '../../src/response/json-text.js';
import { toSchema } from '../../src/schema/to-schema.js';
import { Sink } from '../../src/schema/writer/sink.js';
import { randomResults } from './random-results.js';

const SEED = Number(process.env.SEED ?? 17);
const SCHEMAS = Number(process.env.SCHEMAS ?? 700);
const sink = new Sink(toJsonText);

function writerOf(given) {
  const write = toSchema(given, 'a test', 'response').writer?.('value');
  return write && ((value) => sink.collect('', write, value, '')?.toString());
}

async function byLibrary(schema, value) {
  try {
    const checked = await schema.encode(value);
    return checked.issues
      ? `refused: ${checked.issues[0].message} at ${checked.issues[0].path}`
      : toJsonText(checked.value ?? null);
  } catch (error) {
    return `threw ${error}`;
  }
}

test('what a writer takes, the library takes too and turns into the same JSON', async () => {
  const next = randomResults(SEED);
  const counts = { written: 0, refused: 0 };
  for (let run = 0; run < SCHEMAS; run++) {
    const sample = next();
    const write = writerOf(sample.schema);
    const schema = toSchema(sample.schema, 'a test', 'response');
    for (let turn = 0; write && turn < 12; turn++) {
      const value = sample.value();
      const [written, expected] = [write(value), await byLibrary(schema, value)];
      if (expected?.startsWith('refused')) counts.refused++;
      if (written === undefined) continue;
      counts.written++;
      if (written !== expected) expect(written, `schema ${run}, value ${turn}`).toBe(expected);
    }
  }
  expect(counts.written).toBeGreaterThan(3 * SCHEMAS);
  expect(counts.refused).toBeGreaterThan(2 * SCHEMAS);
  expect(globalThis).not.toHaveProperty('ran');
});

test.each([
  [
    'text',
    z.string(),
    fc.string({
      unit: fc.oneof(fc.nat(0xff), fc.nat(0xffff)).map((code) => String.fromCharCode(code)),
    }),
  ],
  ['a number', z.number(), fc.double({ noNaN: true, noDefaultInfinity: true })],
  ['a price', z.number(), fc.integer({ min: -100, max: 2 ** 38 }).map((cents) => cents / 100)],
  ['any date', z.date(), fc.date({ noInvalidDate: true })],
  [
    'a date of our times',
    z.date(),
    fc.noBias(fc.integer({ min: 0, max: 2 ** 44 })).map((time) => new Date(time)),
  ],
])('%s is written as JSON.stringify writes it', (_name, schema, values) => {
  const write = writerOf(schema)!;
  const samples = fc.sample(values as fc.Arbitrary<unknown>, { seed: SEED, numRuns: 3000 });
  expect(samples.filter((value) => write(value) !== JSON.stringify(value))).toEqual([]);
});

test('each day of four centuries has its date', () => {
  const days = Array.from({ length: 146_097 }, (_, day) => new Date(day * 86_400_007));
  expect(writerOf(z.array(z.date()))!(days) === JSON.stringify(days)).toBe(true);
});

test('a schema may hold itself, and a value that does is not taken', () => {
  const Tree: any = z.object({ name: z.string(), children: z.array(z.lazy(() => Tree)) });
  const tree = { children: [{ name: 'leaf', children: [], secret: 1 }] as any[], name: 'root' };
  const write = writerOf(Tree)!;
  expect(write(tree)).toBe('{"name":"root","children":[{"name":"leaf","children":[]}]}');
  tree.children.push(tree);
  expect(write(tree)).toBeUndefined();
});

test('a getter is read once, so what is written is what was checked', () => {
  const answers = ['checked', { secret: 1 }];
  const value = Object.defineProperty({}, 'name', { get: () => answers.shift() });
  expect(writerOf(z.object({ name: z.string() }))!(value)).toBe('{"name":"checked"}');
});

test('a getter that writes another result does not spoil the first', () => {
  const write = writerOf(z.object({ id: z.int(), name: z.string() }))!;
  const get = () => `${write({ id: 2, name: 'inner' })}`;
  const value = Object.defineProperty({ id: 1 }, 'name', { get });
  expect(write(value)).toBe('{"id":1,"name":"undefined"}');
});

describe('the library keeps', () => {
  test.each([
    ['a refinement', z.object({ a: z.string().refine(Boolean) })],
    ['a codec', z.codec(z.string(), z.number(), { decode: Number, encode: String })],
    [
      'objects that no tag tells apart',
      z.union([z.object({ a: z.int() }), z.object({ b: z.int() })]),
    ],
    ['an exclusive union', z.xor([z.string(), z.literal('a')])],
    ['a field named __proto__', z.object({ ['__proto__']: z.string() })],
    ['a field named by a symbol', z.object({ [Symbol('a')]: z.string() })],
    ['a check that changes an object', z.object({}).overwrite(() => ({ a: 1 }))],
    ['a check that changes a list', z.array(z.int()).overwrite((list) => list.toSorted())],
  ])('%s', (_name, schema) => expect(writerOf(schema)).toBeUndefined());

  test('everything, where Zod is told to generate no code', () => {
    z.config({ jitless: true });
    onTestFinished(() => void z.config({ jitless: false }));
    expect(writerOf(z.string())).toBeUndefined();
  });

  test.each([
    [Date, z.date(), new Date(0)],
    [BigInt, z.bigint(), 1n],
  ])('a value whose toJSON the app has replaced', ({ prototype }: any, schema, value) => {
    const before = writerOf(schema)!;
    const original = Object.getOwnPropertyDescriptor(prototype, 'toJSON');
    prototype.toJSON = () => 'replaced';
    try {
      expect([before(value), writerOf(schema)!(value)]).toEqual([undefined, undefined]);
    } finally {
      if (original) Object.defineProperty(prototype, 'toJSON', original);
      else delete prototype.toJSON;
    }
  });
});

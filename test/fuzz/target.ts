import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, onTestFinished } from 'vitest';
import * as z from 'zod';
import { listen } from '../support/kit.js';
import { runOptions } from './run-options.js';

const Tree = z.object({
  n: z.int().optional(),
  get a() {
    return z.array(Tree).optional();
  },
});

/** A field of each kind that is converted, under the names that the generators below use. */
export const FIELDS = z
  .object({
    n: z.int(),
    x: z.number(),
    on: z.boolean(),
    at: z.date(),
    big: z.bigint(),
    s: z.string(),
    a: z.array(z.union([z.int(), z.date(), Tree])),
    o: Tree,
    r: z.record(z.string(), z.array(z.boolean())),
    t: z.tuple([z.int(), z.string()]),
    any: z.any(),
    constructor: z.int().nullable(),
  })
  .partial();

/** Random text reaches few branches of a parser, so this joins the pieces that it looks for. */
export function joined(pieces: string[], maxLength = 8) {
  const piece = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(...pieces) },
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  return fc.array(piece, { maxLength }).map((all) => all.join(''));
}

export const keys = fc.constantFrom(...Object.keys(FIELDS.shape));
export const names = fc.oneof(
  keys,
  fc
    .tuple(
      keys,
      joined(
        ['[]', '[0]', '[1]', '[a]', '[n]', '[', ']', '[__proto__]', '[length]', '[4294967294]'],
        4,
      ),
    )
    .map((all) => all.join('')),
);
export const values = fc.oneof(
  fc.constantFrom('', '1', 'true', 'null', '2024-01-01'),
  joined([
    '1',
    '-',
    '.',
    'e',
    '0x',
    '2024-02-',
    '29',
    'T10:00',
    'Z',
    '+',
    '%',
    '%E9',
    '%00',
    ',',
    '"',
    'j:',
    '[',
    '{',
  ]),
  fc.json({ maxDepth: 3 }),
);

/** Escapes only what Node's client refuses in a URL, so that broken escapes get through. */
export const inUrl = (part) =>
  part.replace(/[^\x21-\x7e]+/g, (run) => Buffer.from(run).toString('hex').replace(/../g, '%$&'));
export const inHeader = (part) =>
  Buffer.from(part)
    .toString('latin1')
    .replace(/[^\t\x20-\x7e\x80-\xff]/g, ' ');

/**
 * Sends each generated request to a kit's app. Every one must get a success or a 4xx, in the
 * envelope, and the run must see both, or it has not tried much.
 */
export async function expectNo500({ alerts, logs }, app, requests: fc.Arbitrary<any>, runs = 300) {
  const { port } = new URL(await listen(app));
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  const inherited = Object.getOwnPropertyNames(Object.prototype);
  const outcomes = new Set();

  const property = fc.asyncProperty(requests, async ({ body, ...options }) => {
    const method = body === undefined ? 'GET' : 'POST';
    const response: any = await new Promise((resolve, reject) =>
      request({ host: '127.0.0.1', port, agent, method, ...options }, resolve)
        .on('error', reject)
        .end(body),
    );
    const { status } = JSON.parse(await text(response));
    expect(`${response.statusCode} ${status}`, logs.error.at(-1)).toMatch(/^(200 ok|4\d\d error)$/);
    outcomes.add(status);
  });
  await fc.assert(property, runOptions(runs));
  expect([...outcomes].sort()).toEqual(['error', 'ok']);
  expect(alerts).toEqual([]);
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(inherited);
}

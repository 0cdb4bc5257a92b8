import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { diffApis } from '../../src/diff/diff.js';
import { runOptions } from '../fuzz/run-options.js';
import { object, ref } from '../support/spec.js';
import { apiOf, verdictsOf } from './changes.js';
import { mutate, randomSchema, sample, seeded, withoutNewFields } from './random-schemas.js';
import { NARROWER, OTHER, SAME } from './schema-cases.js';

const between = (before, after) => diffApis(apiOf(before), apiOf(after));
const told = (changes) => changes.map(({ message }) => message).join('\n');

describe('two schemas', () => {
  it.each(SAME)('that mean the same have no change: %s', (_, a, b) => {
    expect(between(a, b)).toEqual([]);
    expect(between(b, a)).toEqual([]);
  });

  it.each(NARROWER.map(([wide, narrow, words]) => ({ wide, narrow, words })))(
    'may widen in a request and narrow in a response: $words',
    ({ wide, narrow, words }) => {
      const narrowed = between(wide, narrow);
      expect(told(narrowed)).toContain(words);
      expect(verdictsOf(narrowed)).toEqual(['breaking', 'safe']);
      expect(verdictsOf(between(narrow, wide))).toEqual(['safe', 'breaking']);
    },
  );

  it.each(
    OTHER.map(([before, after, request, response, words]) => ({
      before,
      after,
      request,
      response,
      words,
    })),
  )(
    'are $request in a request and $response in a response: $words',
    ({ before, after, request, response, words }) => {
      const changes = between(before, after);
      expect(told(changes)).toContain(words);
      expect(verdictsOf(changes)).toEqual([request, response]);
    },
  );
});

it('follows a chain of references that is longer than the stack is deep', () => {
  const chain = (type) => {
    const links = Array.from({ length: 3000 }, (_, at) => [
      `L${at}`,
      object({ next: ref(`L${at + 1}`) }),
    ]);
    return apiOf({ ...ref('L0'), $defs: { ...Object.fromEntries(links), L3000: { type } } });
  };
  const [change] = diffApis(chain('number'), chain('integer'));
  expect(change.level).toBe('breaking');
  expect(change.place).toMatch(/^request\.body(\.next){6}\.…(\.next){5}$/);
});

describe('random changes to random schemas, judged by Ajv', () => {
  const ajv = new Ajv2020({ strict: false, validateSchema: false, code: { optimize: false } });
  const judgeOf = ({ $defs: schemas, ...schema }) =>
    ajv.compile({ ...schema, components: { schemas } });

  it('are never safe if a value that one side may send is refused by the other', () => {
    const seen = { refused: 0, safe: 0 };
    const property = fc.property(fc.noBias(fc.integer()), (seed) => {
      const random = seeded(seed);
      const before = randomSchema(random);
      const after = mutate(before, random);
      expect(diffApis(apiOf(before), apiOf(structuredClone(before)))).toEqual([]);

      const verdicts = verdictsOf(diffApis(apiOf(before), apiOf(after)));
      const [wasTaken, isTaken] = [before, after].map(judgeOf);
      const values = Array.from({ length: 120 }, (_, at) =>
        sample(at % 2 ? before : after, random),
      );
      // A new field is safe by rule, so no value is held against it.
      const known = values.map((value) => withoutNewFields(value));
      const witnesses = [
        known.filter((value) => wasTaken(value) && !isTaken(value)),
        known.filter((value) => isTaken(value) && !wasTaken(value)),
      ];
      witnesses.forEach((refused, side) => {
        if (verdicts[side] === 'safe') seen.safe++;
        if (refused.length === 0) return;
        seen.refused++;
        const facts = JSON.stringify({ side, before, after, value: refused[0] });
        expect(['breaking', 'unknown'], facts).toContain(verdicts[side]);
      });
    });
    fc.assert(property, { ...runOptions(300), endOnFailure: true });
    expect(seen.refused).toBeGreaterThan(100);
    expect(seen.safe).toBeGreaterThan(60);
  });
});

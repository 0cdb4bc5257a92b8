import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { parse } from 'yaml';
import assert from 'node:assert';
import { toYaml } from './src/openapi/to-yaml.js';
const bits = [
  ...' \n\t\r:#-?=<>~!&*|%@`\'",[]{}._+0179eEoxbTZ\\\0\x1b\x85\xa0\u2028\ufeffé🙂',
  'yes',
  'No',
  'null',
  'on',
  '2001-12-14',
  '21:59:43',
  '.inf',
  '.NaN',
  '---',
  '...',
  '<<',
  'word word word word word word word word word word ',
  '0x',
  '1_0',
  '\ud800',
];
const s = fc.array(fc.constantFrom(...bits), { maxLength: 6 }).map((a) => a.join(''));
const docs = [];
for (const [k, v, n] of fc.sample(
  fc.tuple(s, s, fc.double({ noNaN: true, noDefaultInfinity: true })),
  { numRuns: 6000, seed: 1 },
)) {
  const d = JSON.parse(
    JSON.stringify({
      paths: { ['/' + k]: { [k]: v, l: [v, n] }, '/z': { d: v } },
      components: { schemas: { A: { v } }, r: {} },
      last: v,
    }),
  );
  const y = await toYaml(d);
  docs.push([d, y]);
  for (const version of ['1.1', '1.2'] as const)
    try {
      assert.deepEqual(parse(y, { version }), d);
    } catch (e) {
      console.log('JS', version, JSON.stringify([k, v]));
    }
}
writeFileSync('/tmp/document-try/y.json', JSON.stringify(docs));

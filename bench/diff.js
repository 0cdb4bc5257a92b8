// Does `expressive diff` grow in step with the operations? `--rounds 1` gives a quick trial.
import { parseArgs } from 'node:util';
import { diffApis } from '../src/diff/diff.js';
import { FORMATS } from '../src/diff/print.js';
import { loadSpec } from '../src/spec-first/load/load-spec.js';

const TARGET = 12;
const FEW = 100;
const MANY = 1000;

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '7' } } });

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ content: { 'application/json': { schema } } });

/** The things refer to each other in a ring and across it, so each operation reaches every schema. */
function documentOf(count, ownerName) {
  const things = count / 2;
  const owner = { id: { type: 'integer' }, [ownerName]: { type: 'string' }, boss: ref('Owner') };
  const schemas = { Owner: { type: 'object', properties: owner, required: [ownerName] } };
  const paths = {};
  for (let n = 0; n < things; n++) {
    const other = (step) => ref(`Thing${(n * step + 1) % things}`);
    const properties = {
      kind: { const: `thing${n}` },
      name: { type: 'string', maxLength: 50 },
      parts: { type: 'array', items: ref(`Thing${n}`) },
      next: other(1),
      link: { anyOf: [other(3), other(7), { type: 'null' }] },
      ...(n === 0 && { owner: ref('Owner') }),
    };
    schemas[`Thing${n}`] = { type: 'object', properties, required: ['kind'] };
    const parameters = [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }];
    const responses = { 200: { description: 'OK', ...json(ref(`Thing${n}`)) } };
    const put = { requestBody: json(ref(`Thing${n}`)), responses };
    paths[`/things${n}/{id}`] = { parameters, get: { responses }, put };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Things', version: '1' },
    paths,
    components: { schemas },
  };
}

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A batch of small documents pays for its garbage as one large document does. */
async function measure(count, newName) {
  const batch = MANY / count;
  const total = { whole: 0, comparing: 0 };
  for (let run = 0; run < batch; run++) {
    const [before, after] = [documentOf(count, 'name'), documentOf(count, newName)];
    const start = cpuMs();
    const apis = [await loadSpec(before, console.warn), await loadSpec(after, console.warn)];
    const read = cpuMs();
    const changes = diffApis(...apis);
    FORMATS.get('text')(changes);
    total.whole += (cpuMs() - start) / batch;
    total.comparing += (cpuMs() - read) / batch;
    const reached = new Set(changes.map(({ operation }) => operation)).size;
    if (reached !== (newName === 'name' ? 0 : count))
      throw new Error(`${reached} of ${count} changed`);
  }
  return total;
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

for (const [newName, situation] of [
  ['name', 'No change'],
  ['title', 'One change that reaches every operation'],
]) {
  await measure(MANY, newName);
  const samples = [];
  for (let round = 0; round < Number(values.rounds); round++)
    samples.push([await measure(FEW, newName), await measure(MANY, newName)]);
  for (const [key, label] of [
    ['comparing', 'comparing'],
    ['whole', 'reading and comparing'],
  ]) {
    const [few, many] = [0, 1].map((size) => median(samples.map((pair) => pair[size][key])));
    const ratio = many / few;
    console.log(
      `${situation}, ${label}: ${few.toFixed(0)} ms of CPU for ${FEW} operations, ${many.toFixed(0)} ms for ${MANY}. ` +
        `Ratio ${ratio.toFixed(1)}, target at most ${TARGET}: ${ratio <= TARGET ? 'met' : 'MISSED'}`,
    );
    if (ratio > TARGET) process.exitCode = 1;
  }
}

import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './contenders.js';
import { SCENARIOS } from './scenarios.js';

export const USAGE = `npm run bench -- [options]

With no options: everything on this Node and on Node 24, in about 35 minutes, and it redraws
docs/performance.svg. It needs Linux, two idle cores and wrk. It exits 1 when a target is missed.

  --node current,24     Node binaries: "current", "24", or a path
  --contenders a,b      ${Object.keys(CONTENDERS).join(', ')}
  --scenarios a,b       ${Object.keys(SCENARIOS).join(', ')}
  --rounds 24           0 only checks that the answers agree
  --seconds 0.5         of load for each contender in a round
  --warm-up 4           seconds of load before the first round
  --no-build            use dist/ as it is
  --baseline file       also run another build's index.mjs, copied to somewhere in the repository
  --profile folder      write a CPU profile of each server
  --chart file          draw the chart there
  --save file           keep the samples as JSON
  --from file           report saved samples, and measure nothing

One contender alone: node bench/http/server.js <name> [--port 3000] [--waits] [--full-chain]`;

function wholeNumber(name, text, least) {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`--${name} takes a whole number from ${least} up.`);
}

function duration(text) {
  if (Number(text) >= 0.1) return Number(text);
  throw new Error('--seconds takes a number from 0.1 up.');
}

function namesIn(known, text) {
  const unknown = text?.split(',').find((name) => !Object.hasOwn(known, name));
  if (unknown === undefined) return text?.split(',');
  throw new Error(`"${unknown}" is not one of: ${Object.keys(known).join(', ')}`);
}

export function readOptions(args) {
  const measuring = ['node', 'contenders', 'scenarios', 'rounds', 'seconds', 'warm-up'];
  const texts = [...measuring, 'baseline', 'profile', 'chart', 'save', 'from'];
  const { values } = parseArgs({
    args,
    options: {
      ...Object.fromEntries(texts.map((name) => [name, { type: 'string' }])),
      'no-build': { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  return {
    ...values,
    /** Only the standard run replaces the published chart. */
    standard: [...measuring, 'baseline', 'profile', 'from'].every((name) => !(name in values)),
    nodes: (values.node ?? 'current,24').split(','),
    contenders: namesIn(CONTENDERS, values.contenders),
    scenarios: namesIn(SCENARIOS, values.scenarios) ?? Object.keys(SCENARIOS),
    rounds: wholeNumber('rounds', values.rounds ?? '24', 0),
    seconds: duration(values.seconds ?? '0.5'),
    warmUp: wholeNumber('warm-up', values['warm-up'] ?? '4', 0),
    build: !values['no-build'],
    baseline: values.baseline && resolve(values.baseline),
  };
}

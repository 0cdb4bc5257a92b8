// Runs the property tests on one seed after another, until the time is up or one fails.
//
//   npm run fuzz -- --minutes 30 --seed 1234

import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const VITEST = join(
  dirname(createRequire(import.meta.url).resolve('vitest/package.json')),
  'vitest.mjs',
);
const FILES = ['test/fuzz', 'test/schema/round-trip.test.ts'];
const TEST_TIMEOUT_MS = 600_000;

const { values } = parseArgs({
  options: {
    minutes: { type: 'string', default: '10' },
    seed: { type: 'string', default: process.env.FUZZ_SEED ?? `${randomInt(2 ** 30)}` },
    // How many times the cases of `npm test` each seed gets.
    runs: { type: 'string', default: '10' },
  },
});
const [minutes, firstSeed, runs] = [values.minutes, values.seed, values.runs].map(Number);
if (!(minutes >= 0 && Number.isInteger(firstSeed) && Number.isInteger(runs) && runs > 0)) {
  console.error('Usage: npm run fuzz -- [--minutes 10] [--seed INTEGER] [--runs 10]');
  process.exit(2);
}

const end = Date.now() + minutes * 60_000;
let seed = firstSeed;
do {
  console.log(`Seed ${seed}`);
  const flags = [
    '--project=unit',
    '--reporter=dot',
    '--maxWorkers=1',
    `--testTimeout=${TEST_TIMEOUT_MS}`,
  ];
  const { status } = spawnSync(process.execPath, [VITEST, 'run', ...flags, ...FILES], {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, FUZZ_SEED: `${seed}`, FUZZ_RUNS: `${runs}` },
  });
  if (status !== 0) {
    console.error(`Failed. To repeat: npm run fuzz -- --minutes 0 --seed ${seed} --runs ${runs}`);
    process.exit(1);
  }
  seed++;
} while (Date.now() < end);
console.log(`No failure on seeds ${firstSeed} to ${seed - 1}.`);

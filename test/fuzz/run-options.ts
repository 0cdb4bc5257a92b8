const { FUZZ_SEED, FUZZ_RUNS } = process.env;

/** A short run on a fixed seed, unless `npm run fuzz` or its variables ask for another. */
export function runOptions(runs: number) {
  return { seed: Number(FUZZ_SEED ?? 20261221), numRuns: runs * Number(FUZZ_RUNS ?? 1) };
}

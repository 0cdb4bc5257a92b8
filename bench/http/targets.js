import { ratioByRound } from './measure/statistics.js';

const target = (scenario, measure, of, against, bound) => ({
  scenario,
  measure,
  of,
  against,
  ...bound,
});

const TARGETS = [
  ...['get', 'post'].flatMap((scenario) => [
    ...['ours', 'ours-serve'].flatMap((ours) => [
      target(scenario, 'perCpuSecond', ours, 'fastify-zod', { atLeast: 1.2 }),
      target(scenario, 'perCpuSecond', ours, 'hono', { atLeast: 1.2 }),
      target(scenario, 'perCpuSecond', ours, 'fastify-tuned', { atLeast: 0.8 }),
    ]),
    target(scenario, 'perCpuSecond', 'ours-1000', 'ours', { atLeast: 0.9 }),
    target(scenario, 'residentMiB', 'ours', 'express', { atMost: 1.15 }),
    target(scenario, 'p99Ms', 'ours', 'express', { atMost: 1 }),
  ]),
  ...['large', 'invalid', 'full'].map((scenario) =>
    target(scenario, 'perCpuSecond', 'ours', 'express', { atLeast: 1 }),
  ),
  target('start', 'startMs', 'ours', 'express', { atMost: 1.5 }),
];

function judge({ scenario, measure, of, against, atLeast = 0, atMost = Infinity }, { scenarios }) {
  const [ours, theirs] = [of, against].map((name) =>
    scenarios[scenario]?.[name]?.map((sample) => sample[measure]),
  );
  if (!ours || !theirs) return undefined;
  const ratio = ratioByRound(ours, theirs);
  return { ratio, met: ratio.median >= atLeast && ratio.median <= atMost };
}

/** The targets that were measured, each with a verdict for each Node version. */
export function judgeTargets(runs) {
  return TARGETS.map((each) => ({ ...each, verdicts: runs.map((run) => judge(each, run)) })).filter(
    ({ verdicts }) => verdicts.some(Boolean),
  );
}

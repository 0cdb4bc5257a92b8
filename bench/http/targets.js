import { ratioByRound } from './measure/statistics.js';

const target = (scenario, measure, of, against, bound) => ({
  scenario,
  measure,
  of,
  against,
  ...bound,
});

const TARGETS = [
  ...['list', 'save'].flatMap((scenario) => [
    target(scenario, 'perCpuSecond', 'ours', 'fastify-tuned', { atLeast: 1.05, onNode20: 0.9 }),
    target(scenario, 'perCpuSecond', 'ours-etag', 'fastify-zod', { atLeast: 1.2 }),
    target(scenario, 'perCpuSecond', 'ours-etag', 'hono', { atLeast: 1.2 }),
  ]),
  ...['get', 'post'].flatMap((scenario) => [
    ...['ours', 'ours-serve'].flatMap((ours) => [
      target(scenario, 'perCpuSecond', ours, 'fastify-zod', { atLeast: 1.2 }),
      target(scenario, 'perCpuSecond', ours, 'hono', { atLeast: 1.2 }),
      target(scenario, 'perCpuSecond', ours, 'fastify-tuned', { atLeast: 0.8 }),
    ]),
    target(scenario, 'perCpuSecond', 'ours-1000', 'ours', { atLeast: 0.9 }),
    target(scenario, 'perCpuSecond', 'ours-needs', 'ours', { atLeast: 0.95 }),
    // No slower than an earlier build, within the 5% by which two runs of one build differ.
    target(scenario, 'perCpuSecond', 'ours', 'baseline', { atLeast: 0.95 }),
    target(scenario, 'residentMiB', 'ours', 'express', { atMost: 1.15 }),
    target(scenario, 'p99Ms', 'ours', 'express', { atMost: 1 }),
  ]),
  ...['large', 'invalid', 'full'].map((scenario) =>
    target(scenario, 'perCpuSecond', 'ours', 'express', { atLeast: 1 }),
  ),
  target('start', 'startMs', 'ours', 'express', { atMost: 1.5 }),
];

function judge({ scenario, measure, of, against, ...bounds }, { node, scenarios }) {
  const { atMost = Infinity, onNode20 } = bounds;
  const atLeast = (node.major === 20 ? onNode20 : undefined) ?? bounds.atLeast ?? 0;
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

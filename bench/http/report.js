import { CONTENDERS } from './contenders.js';
import { formatCount, formatRatio, markdownTable } from './measure/markdown.js';
import { median, ratioByRound } from './measure/statistics.js';
import { SCENARIOS } from './scenarios.js';
import { judgeTargets } from './targets.js';

const MEASURES = {
  perCpuSecond: 'throughput',
  residentMiB: 'resident memory',
  p99Ms: 'p99 latency',
  startMs: 'time',
};

const column = (samples, measure) => samples.map((sample) => sample[measure]);

function loadTable(scenarios) {
  const rows = Object.entries(scenarios).flatMap(([scenario, byContender]) =>
    Object.entries(byContender).map(([name, samples]) => {
      const throughput = column(samples, 'perCpuSecond');
      const ours = name !== 'ours' && byContender.ours;
      return [
        SCENARIOS[scenario].label,
        CONTENDERS[name].label,
        formatCount(median(throughput)),
        ours ? formatRatio(ratioByRound(column(ours, 'perCpuSecond'), throughput)) : '',
        median(column(samples, 'p99Ms')).toFixed(1),
        formatCount(median(column(samples, 'residentMiB'))),
      ];
    }),
  );
  const head = [
    'scenario',
    'contender',
    'requests per CPU second',
    'ours ÷ this',
    'p99, ms',
    'MiB',
  ];
  return rows.length > 0 ? [markdownTable(head, rows)] : [];
}

function startTable(byContender = {}) {
  const rows = Object.entries(byContender).map(([name, samples]) => [
    CONTENDERS[name].label,
    formatCount(median(column(samples, 'startMs'))),
  ]);
  return rows.length > 0 ? [markdownTable(['contender', 'start to first response, ms'], rows)] : [];
}

function boundOf({ atLeast, atMost, onNode20 }) {
  if (!atLeast) return `at most ${atMost}`;
  return `at least ${atLeast}${onNode20 ? `; ${onNode20} on Node 20` : ''}`;
}

function targetTable(runs) {
  const rows = judgeTargets(runs).map((target) => [
    `${SCENARIOS[target.scenario].label}: ${MEASURES[target.measure]}`,
    `${CONTENDERS[target.of].label} ÷ ${CONTENDERS[target.against].label}`,
    boundOf(target),
    ...target.verdicts.map((verdict) =>
      verdict ? `${formatRatio(verdict.ratio)}, ${verdict.met ? 'met' : '**missed**'}` : '',
    ),
  ]);
  const head = ['measure', 'ratio', 'target', ...runs.map(({ node }) => `Node ${node.major}`)];
  return rows.length > 0 ? ['### Targets', markdownTable(head, rows)] : [];
}

/** The results as Markdown. */
export function report({ setting, runs }) {
  const { machine, versions, connections, rounds, seconds, warmUp } = setting;
  const packages = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return [
    `${machine}. ${packages.join(', ')}.`,
    `${connections} connections, or ${SCENARIOS.list.connections} where handlers wait; ${warmUp} s of warm-up, then ${rounds} rounds of ${seconds} s. ` +
      'Figures are medians; the quartiles of a ratio are in brackets.',
    ...runs.flatMap(({ node, scenarios: { start, ...loads } }) => [
      `### Node ${node.version}`,
      ...loadTable(loads),
      ...startTable(start),
    ]),
    ...targetTable(runs),
  ].join('\n\n');
}

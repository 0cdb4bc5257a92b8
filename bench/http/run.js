import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { drawChart } from './chart.js';
import { findNodes, prepare, ROOT } from './measure/prepare.js';
import { CONNECTIONS } from './measure/wrk.js';
import { readOptions, USAGE } from './options.js';
import { report } from './report.js';
import { runScenario } from './run-scenario.js';
import { judgeTargets } from './targets.js';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function versionsIn(folder, names) {
  const manifest = (name) => readJson(join(ROOT, folder, 'node_modules', name, 'package.json'));
  return Object.fromEntries(names.map((name) => [name, manifest(name).version]));
}

async function measure(options) {
  prepare(options);
  const runs = [];
  for (const { path, ...node } of findNodes(options.nodes)) {
    const scenarios = {};
    for (const name of options.scenarios) {
      console.error(`Node ${node.version}: ${name}`);
      scenarios[name] = await runScenario({ path, ...node }, name, options);
    }
    runs.push({ node, scenarios });
  }
  const { rounds, seconds, warmUp } = options;
  const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores`;
  const versions = {
    ...versionsIn('.', ['express', 'zod']),
    ...versionsIn('bench/http', ['fastify', 'hono', 'express-zod-api']),
  };
  const setting = { machine, versions, connections: CONNECTIONS, rounds, seconds, warmUp };
  return { setting, runs };
}

async function main(options) {
  if (options.help) return console.log(USAGE);
  const results = options.from ? readJson(options.from) : await measure(options);
  if (results.setting.rounds === 0) return console.log('All answers agree.');

  console.log(report(results));
  if (options.save) writeFileSync(options.save, JSON.stringify(results));
  const chart = options.chart ?? (options.standard && join(ROOT, 'docs/performance.svg'));
  if (chart) writeFileSync(chart, drawChart(results));
  const verdicts = judgeTargets(results.runs).flatMap((target) => target.verdicts);
  if (verdicts.some((verdict) => verdict?.met === false)) process.exitCode = 1;
}

await main(readOptions(process.argv.slice(2)));

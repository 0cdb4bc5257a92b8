import { fileURLToPath } from 'node:url';
import { ask, checkAgreement } from './agreement.js';
import { CONTENDERS } from './contenders.js';
import { startServer } from './measure/server-process.js';
import { alternate } from './measure/statistics.js';
import { measureLoad } from './measure/wrk.js';
import { requestsOf, SCENARIOS } from './scenarios.js';

const SERVER = fileURLToPath(new URL('server.js', import.meta.url));

function launch(node, scenarioName, name, { profile, baseline }) {
  const profileName = `node${node.major}-${scenarioName}-${name}.cpuprofile`;
  return startServer(node.path, [
    ...(profile ? ['--cpu-prof', '--cpu-prof-dir', profile, '--cpu-prof-name', profileName] : []),
    SERVER,
    name,
    ...(SCENARIOS[scenarioName].waits ? ['--waits'] : []),
    ...(SCENARIOS[scenarioName].fullChain ? ['--full-chain'] : []),
    ...(name === 'baseline' ? ['--entry', baseline] : []),
  ]);
}

async function timeStarts(start, names, scenario, { rounds }) {
  const timeOne = async (name) => {
    const begun = performance.now();
    const server = await start(name);
    try {
      const { status } = await ask(server, requestsOf(scenario, CONTENDERS[name])[0]);
      if (status !== 200) throw new Error(`The first answer of ${name} was a ${status}`);
      return { startMs: performance.now() - begun };
    } finally {
      await server.stop();
    }
  };
  // Once unmeasured, to fill the file cache.
  await alternate(names, 1, timeOne);
  return alternate(names, rounds, timeOne);
}

async function runLoads(start, names, scenario, { rounds, seconds, warmUp }) {
  const servers = {};
  const load = (duration) => (name) =>
    measureLoad(servers[name], requestsOf(scenario, CONTENDERS[name]), {
      seconds: duration,
      status: scenario.status,
      connections: scenario.connections,
    });
  try {
    for (const name of names) servers[name] = await start(name);
    const contenders = names.map((name) => CONTENDERS[name]);
    await checkAgreement(scenario, contenders, servers);
    if (warmUp > 0 && rounds > 0) await alternate(names, 1, load(warmUp));
    return await alternate(names, rounds, load(seconds));
  } finally {
    await Promise.all(Object.values(servers).map((server) => server.stop()));
  }
}

/** Measures one scenario on fresh processes, and gives each contender's samples by round. */
export function runScenario(node, scenarioName, options) {
  const scenario = SCENARIOS[scenarioName];
  const names = (options.contenders ?? scenario.contenders).filter(
    (name) =>
      scenario.contenders.includes(name) &&
      CONTENDERS[name].minNode <= node.major &&
      (name !== 'baseline' || options.baseline),
  );
  const start = (name) => launch(node, scenarioName, name, options);
  return (scenarioName === 'start' ? timeStarts : runLoads)(start, names, scenario, options);
}

import { deepStrictEqual, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { formatCount, formatRatio, markdownTable } from '../http/measure/markdown.js';
import { prepare } from '../http/measure/prepare.js';
import { startServer } from '../http/measure/server-process.js';
import { alternate, median, ratioByRound } from '../http/measure/statistics.js';
import { measureLoad } from '../http/measure/wrk.js';
import { describeShelves } from './description.js';
import { measureLargeFiles } from './large-files.js';

const NAMES = ['from-spec', 'declared', 'express-openapi-validator'];
const TARGETS = { 'express-openapi-validator': 2, declared: 0.8 };
const ROUNDS = 24;
const SHELVES = [4, 14, 24, 34, 44];

const headers = { 'content-type': 'application/json' };
const REQUESTS = {
  GET: (at, pages) => ({ method: 'GET', path: `/shelf${at}/42?pages=${pages}` }),
  POST: (at, pages) => ({
    method: 'POST',
    path: `/shelf${at}`,
    headers,
    body: JSON.stringify({ title: 'Emma', pages, tags: ['novel'] }),
  }),
};

async function checkAgreement(servers, requestFor) {
  const send = (server, { path, ...init }) => fetch(server.url + path, init);
  const expected = await (await send(servers.declared, requestFor(0, 300))).json();
  for (const server of Object.values(servers)) {
    deepStrictEqual(await (await send(server, requestFor(0, 300))).json(), expected);
    strictEqual((await send(server, requestFor(0, 0))).status, 400);
  }
}

async function measureThroughput(method, requestFor) {
  const servers = {};
  try {
    for (const name of NAMES)
      servers[name] = await startServer(process.execPath, [
        join(import.meta.dirname, 'server.js'),
        name,
      ]);
    await checkAgreement(servers, requestFor);
    const requests = SHELVES.map((at) => requestFor(at, 300));
    const load = async (name, seconds) =>
      (await measureLoad(servers[name], requests, { seconds })).perCpuSecond;
    for (const name of NAMES) await load(name, 4);
    const samples = await alternate(NAMES, ROUNDS, (name) => load(name, 0.5));
    console.log(
      method,
      NAMES.map((name) => `${name} ${formatCount(median(samples[name]))}`).join(', '),
      'requests per CPU second',
    );
    return Object.entries(TARGETS).map(([name, target]) => {
      const ratio = ratioByRound(samples['from-spec'], samples[name]);
      return [
        `${method} against ${name}`,
        formatRatio(ratio),
        `at least ${target}`,
        ratio.median >= target,
      ];
    });
  } finally {
    await Promise.all(Object.values(servers).map((server) => server.stop()));
  }
}

async function measureMounting() {
  const { bootstrap } = await import('expressive-kit');
  async function mount(operations) {
    const description = describeShelves(operations / 2);
    const { expressiveServer, routerFromSpec } = bootstrap({ logger: console });
    const start = performance.now();
    expressiveServer()
      .withRoutes(await routerFromSpec(description, {}, { mock: true }))
      .build();
    return performance.now() - start;
  }
  await alternate([100, 1000], 3, mount);
  const samples = await alternate([100, 1000], 15, mount);
  console.log(
    `Mounting: 100 operations ${median(samples[100]).toFixed(0)} ms, 1,000 ${median(samples[1000]).toFixed(0)} ms`,
  );
  const ratio = ratioByRound(samples[1000], samples[100]);
  return [
    'mounting 1,000 operations against 100',
    formatRatio(ratio),
    'at most 12',
    ratio.median <= 12,
  ];
}

// Given two files or more, it measures only how they mount, with the build as it is.
const files = process.argv.slice(2);
const rows = [];
if (files.length < 2) {
  prepare();
  for (const [method, requestFor] of Object.entries(REQUESTS))
    rows.push(...(await measureThroughput(method, requestFor)));
  rows.push(await measureMounting());
}
rows.push(...measureLargeFiles(files));
console.log(
  markdownTable(
    ['measure', 'ratio', 'target', 'verdict'],
    rows.map((row) => row.with(3, row[3] ? 'met' : 'missed')),
  ),
);
process.exitCode = rows.every((row) => row[3]) ? 0 : 1;

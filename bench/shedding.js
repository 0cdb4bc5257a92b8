// Do accepted requests stay quick at twice the load that the server can carry?
import { setTimeout as delay } from 'node:timers/promises';
import { encode, openConnection } from './load/connection.js';
import { startServer } from './load/server-process.js';

const TARGET = 5;
const SECONDS = 5;
const CONNECTIONS = 1000;

const { port } = await startServer('shedding-server.js', 5);
const idle = [];
while (idle.length < CONNECTIONS) idle.push(await openConnection(port));
const waiting = [];

/** Whether the request was accepted. Time spent waiting for a connection counts too. */
async function send(path) {
  const connection = idle.pop() ?? (await new Promise((take) => waiting.push(take)));
  const reply = await connection.send(encode(`GET ${path}`), '');
  (waiting.shift() ?? ((free) => idle.push(free)))(connection);
  if (!/^HTTP\/1.1 (200|503)/.test(reply)) throw new Error(reply);
  return reply.startsWith('HTTP/1.1 200');
}

async function capacityOf(path, ms) {
  const start = performance.now();
  let count = 0;
  async function client() {
    for (; performance.now() < start + ms; count++) await send(path);
  }
  await Promise.all(Array.from({ length: 20 }, client));
  return (count * 1000) / (performance.now() - start);
}

/** Requests come at random times, whatever the server does, and are timed from when they were due. */
async function offer(path, perSecond) {
  const start = performance.now();
  const replies = [];
  for (let due = start; due < start + SECONDS * 1000;) {
    const from = (due -= (Math.log(1 - Math.random()) * 1000) / perSecond);
    while (performance.now() < from) await delay(1);
    replies.push(send(path).then((isAccepted) => (isAccepted ? performance.now() - from : [])));
  }
  const times = (await Promise.all(replies)).flat().sort((a, b) => a - b);
  const served = Math.round((times.length * 1000) / (performance.now() - start));
  const p99 = times[Math.floor(times.length * 0.99)];
  const shed = Math.round(100 - (100 * times.length) / replies.length);
  return { p99, text: `p99 ${p99.toFixed(0)} ms, ${served} served a second, ${shed}% shed` };
}

let allMet = true;
for (const limit of ['cpu', 'pool']) {
  await capacityOf(`/${limit}/open`, 1500); // to warm up
  const capacity = await capacityOf(`/${limit}/open`, 2000);
  const half = await offer(`/${limit}/shedding`, capacity / 2);
  const double = await offer(`/${limit}/shedding`, capacity * 2);
  const unshed = await offer(`/${limit}/open`, capacity * 2);
  const ratio = double.p99 / half.p99;
  allMet &&= ratio <= TARGET;
  console.log(`Bound by its ${limit}, at ${Math.round(capacity)} requests a second
  half load:                ${half.text}
  twice the load:           ${double.text}
  the same, without it:     ${unshed.text}
  ratio ${ratio.toFixed(1)}, target at most ${TARGET}: ${ratio <= TARGET ? 'met' : 'MISSED'}`);
}
process.exit(allMet ? 0 : 1);

// How much memory do uploads take? Give `memory` or `disk` to run only that part.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { encode, multipart, openConnection } from './load/connection.js';
import { startServer } from './load/server-process.js';

const MIB = 2 ** 20;
const BLOCK = randomBytes(MIB);
const PARTS = {
  memory: { clients: 200, mebibytes: 10, targetMb: 512 },
  disk: { clients: 1, mebibytes: 2048, targetMb: 200 },
};

async function upload(port, path, mebibytes) {
  const { headers, body } = multipart([['file', '\0', 'a.bin']]);
  const [before, after] = body.split('\0');
  const length = before.length + mebibytes * MIB + after.length;
  const { socket, send } = await openConnection(port);
  const head = encode(`POST ${path}`, { headers: { ...headers, 'Content-Length': length } });
  const reply = send(Buffer.concat([head, Buffer.from(before)]), 200);
  for (let sent = 0; sent < mebibytes; sent++)
    if (!socket.write(BLOCK)) await once(socket, 'drain');
  socket.write(after);
  return reply;
}

async function measure(name) {
  const { clients, mebibytes, targetMb } = PARTS[name];
  const hash = createHash('md5');
  for (let at = 0; at < mebibytes; at++) hash.update(BLOCK);
  const digest = hash.digest('hex');
  // A new process for each part, since the peak is that of its whole life.
  const server = await startServer('upload-server.js', 10, []);
  const start = performance.now();
  const replies = await Promise.all(
    Array.from({ length: clients }, () => upload(server.port, `/${name}`, mebibytes)),
  );
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const intact = replies.filter((reply) => reply.includes(digest)).length;
  const peakMb = Math.round((await server.ask('peak')) / 1e6);
  const met = intact === clients && peakMb < targetMb;
  console.log(
    `${clients} × ${mebibytes} MiB to ${name}: ${intact} intact in ${seconds} s, peak ${peakMb} MB resident, target under ${targetMb}: ${met ? 'met' : 'MISSED'}`,
  );
  return met;
}

let allMet = true;
for (const name of process.argv[2] ? [process.argv[2]] : Object.keys(PARTS))
  allMet = (await measure(name)) && allMet;
process.exit(allMet ? 0 : 1);

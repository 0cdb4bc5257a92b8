import { parseArgs } from 'node:util';
import { CONTENDERS } from './contenders.js';
import { announce } from './measure/announce.js';

// Starts one contender: node bench/http/server.js <name> [--port 3000] [--waits] [--full-chain]

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    port: { type: 'string', default: '0' },
    waits: { type: 'boolean' },
    'full-chain': { type: 'boolean' },
    entry: { type: 'string' },
  },
});
const contender = CONTENDERS[positionals[0]];
if (!contender) throw new Error(`Name one of: ${Object.keys(CONTENDERS).join(', ')}`);

process.env.NODE_ENV = 'production';
const { start } = await import(`./contenders/${contender.module}.js`);
const server = await start({
  ...contender,
  host: '127.0.0.1',
  port: Number(values.port),
  waits: values.waits,
  fullChain: values['full-chain'],
  entry: values.entry,
});
announce(server);

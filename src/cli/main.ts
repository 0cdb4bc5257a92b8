#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { run } from './run.js';

void run(process.argv.slice(2), {
  out: (text) => void process.stdout.write(text),
  err: (text) => void process.stderr.write(text),
  worker: fileURLToPath(new URL(import.meta.url.replace(/(main|cli)(\.\w+)$/, 'spec-worker$2'))),
}).then((code) => (process.exitCode = code));

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { formatCount, markdownTable } from '../http/measure/markdown.js';
import { describeShelves } from './description.js';

const MB = 1e6;
/** Per megabyte, the largest file against the smallest. */
const MAX_GROWTH = 1.5;

function measure(file) {
  const script = join(import.meta.dirname, 'mount-file.js');
  const output = execFileSync(process.execPath, [...process.execArgv, '--expose-gc', script, file]);
  return { name: basename(file), size: statSync(file).size, ...JSON.parse(output) };
}

function measureGenerated() {
  const folder = mkdtempSync(join(tmpdir(), 'bench-spec-'));
  try {
    return [2000, 20_000].map((operations) => {
      const file = join(folder, `shelves-${operations}.json`);
      writeFileSync(file, JSON.stringify(describeShelves(operations / 2)));
      return measure(file);
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Whether time and memory grow in step with size: over the given files, or over two generated ones. */
export function measureLargeFiles(files) {
  const all = (files.length > 1 ? files.map(measure) : measureGenerated()).sort(
    (a, b) => a.size - b.size,
  );
  const rows = all.map(({ name, size, operations, ms, bytes, peak }) => [
    name,
    (size / MB).toFixed(1),
    ...[operations, ms, bytes / MB, peak / MB].map(formatCount),
  ]);
  console.log(
    markdownTable(['file', 'MB', 'operations', 'CPU ms', 'MB kept', 'MB resident at most'], rows),
  );
  const [smallest, largest] = [all[0], all.at(-1)];
  return Object.entries({ time: 'ms', memory: 'bytes' }).map(([name, key]) => {
    const growth = largest[key] / largest.size / (smallest[key] / smallest.size);
    return [
      `${name} per MB, ${largest.name} against ${smallest.name}`,
      growth.toFixed(2),
      `at most ${MAX_GROWTH}`,
      growth <= MAX_GROWTH,
    ];
  });
}

import { readFileSync } from 'node:fs';

/** In a container, these need not start at 0. */
function allowedCores() {
  const [, list] = /Cpus_allowed_list:\s+(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, at) => `${first + at}`);
  });
}

export const [LOAD_CORE, SERVER_CORE] = allowedCores();
if (SERVER_CORE === undefined) throw new Error('The benchmark needs two cores.');

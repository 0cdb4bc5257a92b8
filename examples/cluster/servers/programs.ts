import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const POSTGRES_ROOT = '/usr/lib/postgresql';

/** Debian keeps PostgreSQL's servers off the PATH, and nginx off an ordinary user's. */
export function findProgram(name: string, debianPackage: string): string {
  const versions = existsSync(POSTGRES_ROOT) ? readdirSync(POSTGRES_ROOT) : [];
  const folders = [
    ...versions.sort((a, b) => Number(b) - Number(a)).map((v) => join(POSTGRES_ROOT, v, 'bin')),
    ...(process.env.PATH?.split(delimiter) ?? []),
    '/usr/sbin',
  ];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!path) throw new Error(`${name} is missing. Install it: apt-get install ${debianPackage}`);
  return path;
}

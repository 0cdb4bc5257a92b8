import { Server } from 'node:net';
import type { Application } from 'express';
import type * as Jiti from 'jiti';
import type { OpenApiDocument } from '../openapi/types.js';
import { loadLibrary } from '../startup/load-library.js';
import { getOpenApiDocument } from '../swagger/document.js';

export interface Report {
  from: 'expressive';
  document?: OpenApiDocument;
  problem?: string;
}

/**
 * The module's own port may be taken, by the very app in development. So while it loads, whatever
 * listens does so on a free loopback port.
 */
async function withSparePorts<T>(load: () => Promise<T>): Promise<T> {
  const { listen } = Server.prototype;
  Server.prototype.listen = function (this: Server, ...given: unknown[]): Server {
    const callback = given.find((argument) => typeof argument === 'function');
    return listen.call(this, { port: 0, host: '127.0.0.1' }, callback as () => void);
  };
  try {
    return await load();
  } finally {
    Server.prototype.listen = listen;
  }
}

async function exportedApp(file: string): Promise<Application> {
  const { createJiti } = loadLibrary<typeof Jiti>('jiti');
  const jiti = createJiti(file, { fsCache: false, tsconfigPaths: true });
  const exported = await jiti.import<Record<string, unknown>>(file);
  // Seen from here, all that a CommonJS module exports may stand under `default`.
  const owners = [exported, Object(exported.default)];
  for (const candidate of [exported, ...owners.flatMap((owner) => [owner.default, owner.app])]) {
    const value: unknown = await candidate;
    if (typeof value === 'function' && 'set' in value) return value as Application;
  }
  throw new Error(
    'it exports no Express app. Export what build() returns, by default or as "app".',
  );
}

export async function describeModule(file: string): Promise<Report> {
  try {
    return {
      from: 'expressive',
      document: getOpenApiDocument(await withSparePorts(() => exportedApp(file))),
    };
  } catch (error) {
    return { from: 'expressive', problem: error instanceof Error ? error.message : String(error) };
  }
}

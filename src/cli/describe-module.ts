import { Server } from 'node:net';
import type { Application } from 'express';
import type { OpenApiDocument } from '../openapi/types.js';
import type { Version } from '../openapi/versions.js';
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

/** Other exported functions are never called: one of them may well empty a database. */
const EXPORT_NAMES = ['default', 'app', 'createApp', 'buildApp', 'makeApp'];

function isApp(value: unknown): value is Application {
  return typeof value === 'function' && 'set' in value;
}

/** A router is a function too. */
function isFactory(value: unknown): value is () => unknown {
  return typeof value === 'function' && !('use' in value);
}

async function exportedApp(file: string): Promise<Application> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(file, { fsCache: false, tsconfigPaths: true });
  const exported = await jiti.import<Record<string, unknown>>(file);
  // Seen from here, all that a CommonJS module exports may stand under `default`.
  const owners = [exported, Object(exported.default)];
  const named = owners.flatMap((owner) => EXPORT_NAMES.map((name) => owner[name]));
  const factories = new Set<() => unknown>();
  for (const candidate of [exported, ...named]) {
    const value: unknown = await candidate;
    if (isApp(value)) return value;
    if (isFactory(value)) factories.add(value);
  }
  for (const factory of factories) {
    const made = await factory();
    if (isApp(made)) return made;
  }
  throw new Error(
    'it exports no Express app. Export what build() returns, or a function that returns it, by default or as "app" or "createApp".',
  );
}

export async function describeModule(file: string, openapi?: Version): Promise<Report> {
  try {
    return {
      from: 'expressive',
      document: getOpenApiDocument(
        await withSparePorts(() => exportedApp(file)),
        openapi && { openapi },
      ),
    };
  } catch (error) {
    return { from: 'expressive', problem: error instanceof Error ? error.message : String(error) };
  }
}

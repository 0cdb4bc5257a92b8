import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createKit } from './kit.js';

export function spec(paths, rest = {}): any {
  return { openapi: '3.1.0', info: { title: 'Pets', version: '1' }, paths, ...rest };
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema) => ({ content: { 'application/json': { schema } } });
export const replying = (schema) => ({
  responses: { 200: { description: 'OK', ...json(schema) } },
});
export const object = (properties, required?) => ({ type: 'object', properties, required });

/** A built app that serves a description, with its kit. */
export async function mount(description, handlers = {}, options = {}, settings = {}) {
  const kit = createKit(settings);
  const router = await kit.routerFromSpec(description, handlers, options);
  return { ...kit, specRouter: router, app: kit.expressiveServer().withRoutes(router).build() };
}

/** Writes files into a folder that lasts for the test, and gives the path of the first. */
export function writeFiles(files) {
  const folder = mkdtempSync(join(tmpdir(), 'spec-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const paths = Object.entries<any>(files).map(([name, content]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content.constructor === Object ? JSON.stringify(content) : content);
    return path;
  });
  return paths[0];
}

/** The places of a validation failure, as `query.limit`. */
export function placesOf(response) {
  return response.body.errors.map((detail) => `${detail.in}.${detail.path}`);
}

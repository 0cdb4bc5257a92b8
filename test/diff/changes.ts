import { expect } from 'vitest';
import { diffApis } from '../../src/diff/diff.js';
import { toVersion } from '../../src/openapi/versions.js';
import { loadSpec } from '../../src/spec-first/load/load-spec.js';
import { readDocument } from '../../src/spec-first/load/read-document.js';
import { json, replying } from '../support/spec.js';

export async function changesOf(before, after, now?) {
  const [a, b] = await Promise.all([before, after].map((side) => loadSpec(side, () => {})));
  return diffApis(a, b, now);
}

/** Compares a description with itself, and with its 3.0 and 3.2 forms. */
export async function expectNoChangeInAnyForm(given) {
  const api = await loadSpec(given, () => {});
  const document = await readDocument(given, () => {});
  for (const form of [given, toVersion(document, '3.0'), toVersion(document, '3.2')])
    expect(diffApis(api, await loadSpec(form, () => {}))).toEqual([]);
}

export function worstOf(changes) {
  return changes[0]?.level ?? 'none';
}

/** An API that takes a schema at /in and gives it at /out. `$defs` become its components. */
export function apiOf({ $defs: definitions = {}, ...schema }): any {
  const operations = [
    { method: 'post', path: '/in', operation: { requestBody: json(schema), responses: {} } },
    { method: 'get', path: '/out', operation: replying(schema) },
  ];
  return { operations, definitions, webhooks: [], servers: [], schemes: {} };
}

/** The worst level in a request, and in a response. */
export function verdictsOf(changes) {
  return ['POST /in', 'GET /out'].map((name) =>
    worstOf(changes.filter(({ operation }) => operation === name)),
  );
}

import { Validator } from '@seriousme/openapi-schema-validator';
import { getOpenApiDocument } from 'expressive-kit';
import { expect } from 'vitest';

const validator = new Validator();

function* references(node) {
  if (node === null || typeof node !== 'object') return;
  if (typeof node.$ref === 'string') yield node.$ref;
  for (const child of Object.values(node)) yield* references(child);
}

export function follow(document, ref) {
  return ref
    .split('/')
    .slice(1)
    .map((step) => decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce((node, step) => node?.[step], document);
}

/** An operation's response, where it stands or where it refers to. */
export function responseOf(document, operation, status) {
  const response = operation.responses[status];
  return response?.$ref ? follow(document, response.$ref) : response;
}

/** Checks a document against the official schema of its version, and that each `$ref` resolves. */
export async function expectValidDocument(document, version = '3.1') {
  const result = await validator.validate(structuredClone(document));
  expect(result.errors).toBeUndefined();
  expect(document.openapi).toMatch(`${version}.`);
  for (const ref of references(document)) {
    expect(ref).toMatch(/^#\//);
    expect(follow(document, ref), ref).toBeDefined();
  }
}

/** The checked document of an app. Tests get their documents through here. */
export async function documentOf(app, options?): Promise<any> {
  const document = getOpenApiDocument(app, options);
  await expectValidDocument(document, options?.openapi);
  return document;
}

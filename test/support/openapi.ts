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

/** Checks a document against the official OpenAPI 3.1 schema, and that each `$ref` resolves. */
export async function expectValidDocument(document) {
  const result = await validator.validate(structuredClone(document));
  expect(result.errors).toBeUndefined();
  expect(document.openapi).toMatch(/^3\.1\./);
  for (const ref of references(document)) {
    expect(ref).toMatch(/^#\//);
    expect(follow(document, ref), ref).toBeDefined();
  }
}

/** The checked document of an app. Tests get their documents through here. */
export async function documentOf(app): Promise<any> {
  const document = getOpenApiDocument(app);
  await expectValidDocument(document);
  return document;
}

import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';
import { responseOf } from '../../support/openapi.js';

/** A `fetch` that fails the test when an answer is not one that the document describes. */
export function documentedFetch(document) {
  const ajv = addFormats(new Ajv2020({ strict: false, logger: false }));
  const validators = new Map();

  return async (request) => {
    const response = await fetch(request);
    const { pathname } = new URL(request.url);
    const path = Object.keys(document.paths)
      .sort((a, b) => a.split('{').length - b.split('{').length)
      .find((template) => new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`).test(pathname));
    const method = request.method.toLowerCase();
    const label = `${method} ${path} ${response.status}`;
    const described = responseOf(document, document.paths[path][method], response.status);
    expect(described, label).toBeDefined();

    const type = response.headers.get('content-type')?.split(';')[0];
    if (type) expect(Object.keys(described.content), label).toContain(type);
    if (type === 'application/json') {
      const { schema } = described.content[type];
      if (!validators.has(schema))
        validators.set(schema, ajv.compile({ ...schema, components: document.components }));
      const validate = validators.get(schema);
      validate(await response.clone().json());
      expect(validate.errors, label).toBeNull();
    }
    return response;
  };
}

import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';
import { faultsBy30 } from './openapi-30.js';
import { responseOf } from './openapi.js';

function faultsBy(document) {
  const ajv = new Ajv2020({ strict: false, allErrors: true });
  (addFormats as any)(ajv);
  const compiled = new Map();
  return (schema, value) => {
    const key = JSON.stringify(schema);
    if (!compiled.has(key))
      compiled.set(key, ajv.compile({ allOf: [schema], components: document.components }));
    const validate = compiled.get(key);
    return validate(value) ? [] : validate.errors;
  };
}

/** Judges real replies by a document alone, with Ajv, which takes no part in our own checks. */
export function judgeBy(document) {
  const faultsOf = (document.openapi.startsWith('3.0') ? faultsBy30 : faultsBy)(document);

  async function expectDocumented(operation, reply: Response) {
    const documented = responseOf(document, operation, reply.status);
    expect(documented, `status ${reply.status}`).toBeDefined();
    for (const [name, { required, schema }] of Object.entries<any>(documented.headers ?? {})) {
      const value = reply.headers.get(name);
      if (required) expect(value, name).not.toBeNull();
      if (value !== null && schema.type !== 'string')
        expect(faultsOf(schema, JSON.parse(value))).toEqual([]);
    }
    const text = await reply.text();
    const type = reply.headers.get('content-type')?.split(';')[0];
    if (!documented.content) return expect([type, text]).toEqual([undefined, '']);
    expect(Object.keys(documented.content)).toContain(type);
    const { schema, examples = {} } = documented.content[type];
    const events = [...text.matchAll(/^data: (.*)$/gm)].map(([, data]) => data);
    const values = type.endsWith('json') ? [text] : events;
    for (const value of values) expect(faultsOf(schema, JSON.parse(value)), value).toEqual([]);
    for (const { value } of Object.values<any>(examples))
      expect(faultsOf(schema, value)).toEqual([]);
  }

  return { faultsOf, expectDocumented };
}

import type { Limits } from '../context/limits.js';
import { fromText } from '../request/from-text.js';
import { valueReader } from '../request/read-value.js';
import type { HeaderRules } from '../response/output.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import { toSchema } from '../schema/to-schema.js';
import { once } from '../startup/once.js';
import { StartupError } from '../startup/startup-error.js';

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** Checks a route's `responseHeaders`. A header is text, and is read as its client would read it. */
export function declareHeaders(given: unknown, limits: Limits, where: string): HeaderRules {
  const schema = toSchema(given, where, 'responseHeaders');
  const outline = schema.outline('request');
  const names = [...fieldsOf(outline).keys()];
  if (outline.kind !== 'object') {
    const problem = 'responseHeaders must be an object schema, with a field for each header.';
    throw new StartupError('SCHEMA_NOT_OBJECT', where, problem);
  }
  const wrong = names.find((name) => !HEADER_NAME.test(name));
  if (wrong !== undefined) {
    const problem = `responseHeaders has "${wrong}", which no header can be named. Use letters, digits and "-".`;
    throw new StartupError('RESPONSE_INVALID', where, problem);
  }
  const reader = once(() =>
    valueReader(schema.shape('request'), fromText(limits, 'headers'), schema.parse),
  );
  return {
    schema,
    check(headers) {
      const sent = names.flatMap((name) => {
        const value = headers[name.toLowerCase()];
        if (value === undefined) return [];
        return [[name, Array.isArray(value) ? value.map(String) : String(value)]];
      });
      return reader()(Object.fromEntries(sent));
    },
  };
}

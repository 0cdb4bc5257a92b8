import { hoist } from './hoist.js';
import { mapValues } from './map-schema.js';
import { MAX_ISSUES, type Adapter, type Checked } from './types.js';
import {
  absenceOf,
  convertZod3,
  modernize,
  type Parsed,
  type Zod3Schema,
} from './zod3-describe.js';

export function isZod3(value: unknown): value is Zod3Schema {
  return typeof (value as Partial<Zod3Schema> | null | undefined)?._def?.typeName === 'string';
}

function settle(parsed: Parsed): Checked {
  return parsed.success
    ? { value: parsed.data }
    : { issues: parsed.error.issues.slice(0, MAX_ISSUES) };
}

export function adaptZod3(schema: Zod3Schema): Adapter {
  const effects = new Set<string>();
  const request = convertZod3(schema, 'request', effects);
  const response = convertZod3(schema, 'response', effects);
  const parse: Adapter['parse'] =
    effects.size > 0
      ? (value) => schema.safeParseAsync(value).then(settle)
      : (value) => settle(schema.safeParse(value));
  return {
    parse,
    encode: parse,
    describe(side, rootName) {
      const hoisted = hoist(side === 'request' ? request : response, {
        rootName,
        keepNames: false,
      });
      return {
        schema: modernize(hoisted.schema),
        definitions: mapValues(hoisted.definitions, modernize),
      };
    },
    optional: absenceOf(schema) !== undefined,
    encodes: false,
    oneWay: effects.has('transform') || effects.has('preprocess'),
  };
}

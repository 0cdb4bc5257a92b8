import { once } from '../startup/once.js';
import { hoist } from './hoist.js';
import { mapValues } from './map-schema.js';
import { MAX_ISSUES, type Adapter, type Checked } from './types.js';
import { planZod3 } from './writer/zod3-plan.js';
import { boundZod3 } from './zod3-bounded.js';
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
  const parserOf = (target: () => Zod3Schema): Adapter['parse'] =>
    effects.size > 0
      ? (value) => target().safeParseAsync(value).then(settle)
      : (value) => settle(target().safeParse(value));
  // Only recursion is written as a reference.
  const isRecursive = JSON.stringify([request, response]).includes('"$ref":"');
  const parseLarge = parserOf(once(() => boundZod3(schema, isRecursive)));
  const parse = isRecursive ? parseLarge : parserOf(() => schema);
  return {
    parse,
    parseLarge,
    encode: parse,
    plan: () => planZod3(schema),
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

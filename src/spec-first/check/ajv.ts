import type * as AjvModule from 'ajv/dist/2020.js';
import type * as FormatsModule from 'ajv-formats';
import { unescapeStep } from '../../schema/hoist.js';
import { MAX_ISSUES, type Issue } from '../../schema/types.js';
import { loadLibrary } from '../../startup/load-library.js';
import { mendFormats } from './formats.js';
import type { Keyword } from './keywords.js';

export type Ajv = AjvModule.Ajv2020;

/** The codes that a Zod schema gives for the same faults. */
const CODES: Readonly<Record<string, string>> = {
  type: 'invalid_type',
  required: 'invalid_type',
  enum: 'invalid_value',
  const: 'invalid_value',
  format: 'invalid_format',
  pattern: 'invalid_format',
  multipleOf: 'not_multiple_of',
  additionalProperties: 'unrecognized_keys',
  unevaluatedProperties: 'unrecognized_keys',
  anyOf: 'invalid_union',
  oneOf: 'invalid_union',
};

/** Real files are full of escapes such as `\_`, which the `u` flag forbids. */
export function toRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}

/** `keywords` take the place of Ajv's own of the same names. */
export function createAjv(keywords: readonly Keyword[] = []): Ajv {
  const { Ajv2020 } = loadLibrary<typeof AjvModule>('ajv/dist/2020.js');
  const ajv = new Ajv2020({
    // Unknown keywords and formats are annotations, and each schema was checked when it was read.
    strict: false,
    strictNumbers: true,
    validateSchema: false,
    logger: false,
    allErrors: true,
    ownProperties: true,
    passContext: true,
    // Compiling is most of a first request's time, and V8 drops the dead code by itself.
    code: {
      optimize: false,
      regExp: Object.assign(toRegExp.bind(undefined), { code: 'toRegExp' }),
    },
  });
  loadLibrary<typeof FormatsModule.default>('ajv-formats').default(ajv, { keywords: false });
  mendFormats(ajv);
  for (const own of keywords) ajv.removeKeyword(`${own.keyword}`).addKeyword(own);
  return ajv;
}

function spell(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function toIssue({ instancePath, keyword, params, message }: AjvModule.ErrorObject): Issue {
  const path = instancePath.split('/').slice(1).map(unescapeStep);
  const code =
    CODES[keyword] ??
    (/^(exclusiveM|m)in/.test(keyword)
      ? 'too_small'
      : /^(exclusiveM|m)ax/.test(keyword)
        ? 'too_big'
        : 'custom');
  if (keyword === 'required')
    return { path: [...path, params.missingProperty], message: 'is required', code };
  const detail: unknown =
    params.allowedValues ?? params.additionalProperty ?? params.unevaluatedProperty;
  return {
    path,
    message:
      detail === undefined
        ? `${message}`
        : `${message}: ${[...new Set([detail].flat().map(spell))].join(', ')}`,
    code,
  };
}

export function toIssues(errors: readonly AjvModule.ErrorObject[]): Issue[] {
  // An `if` only repeats that its `then` failed.
  return [...new Set(errors)]
    .filter(({ keyword }) => keyword !== 'if')
    .slice(0, MAX_ISSUES)
    .map(toIssue);
}

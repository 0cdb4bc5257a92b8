import type { SchemaValidateFunction } from 'ajv';
import type * as AjvModule from 'ajv/dist/2020.js';
import type * as FormatsModule from 'ajv-formats';
import { covers } from '../../http/media-type.js';
import { unescapeStep } from '../../schema/hoist.js';
import { MAX_ISSUES, type Issue } from '../../schema/types.js';
import { loadLibrary } from '../../startup/load-library.js';
import { ownKeywords } from './keywords.js';
import { onceKeyword, type Verdicts } from './recursion.js';

export type Ajv = AjvModule.Ajv2020;

/** Stands for `format: binary`, whose value is a `File` in an upload and text elsewhere. */
export const FILE_KEYWORD = 'file';

export interface FileRule {
  types: string[];
  minBytes: number;
  maxBytes: number | undefined;
  nullable: boolean;
}

/** What a validator is called on. */
export interface Circumstances {
  upload: boolean;
  verdicts?: Verdicts;
}

/** The codes that a Zod schema gives for the same faults. */
const CODES: Readonly<Record<string, string>> = {
  type: 'invalid_type',
  required: 'invalid_type',
  [FILE_KEYWORD]: 'invalid_type',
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
function toRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}

function fileProblem(
  { types, minBytes, maxBytes = Infinity, nullable }: FileRule,
  value: unknown,
  upload: boolean,
): string | undefined {
  if (!(value instanceof Blob)) {
    return (typeof value === 'string' && !upload) || (value === null && nullable)
      ? undefined
      : 'must be a file';
  }
  if (value.size < minBytes) return `must have at least ${minBytes} bytes`;
  if (value.size > maxBytes) return `must have at most ${maxBytes} bytes`;
  const fitting = types.length === 0 || types.some((type) => covers(type, value.type));
  return fitting ? undefined : `must be of the type ${types.join(' or ')}`;
}

export function createAjv(): Ajv {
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
    code: { regExp: Object.assign(toRegExp.bind(undefined), { code: 'toRegExp' }) },
  });
  loadLibrary<typeof FormatsModule.default>('ajv-formats').default(ajv, { keywords: false });
  for (const own of [...ownKeywords(), onceKeyword((schema) => ajv.compile(schema))])
    ajv.removeKeyword(`${own.keyword}`).addKeyword(own);
  const validate: SchemaValidateFunction = function (
    this: Circumstances,
    rule: FileRule,
    value: unknown,
  ) {
    const message = fileProblem(rule, value, this.upload);
    validate.errors = message ? [{ keyword: FILE_KEYWORD, message, params: {} }] : [];
    return message === undefined;
  };
  return ajv.addKeyword({ keyword: FILE_KEYWORD, validate });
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
        : `${message}: ${[...new Set([detail].flat().map(String))].join(', ')}`,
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

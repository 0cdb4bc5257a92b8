import type { Checked, Issue, Schema } from '../schema/types.js';
import { cutRecords } from './cut-record.js';
import type { Declared, Output } from './output.js';
import { faultyPageField } from './page-meta.js';

/** What the log names. */
type Subject = Pick<Output, 'label'>;

/** No ApiError, so that the client learns nothing of it. */
export class ResponseMismatch extends Error {
  override readonly name = 'ResponseMismatch';

  constructor({ label }: Subject, problem: string, options?: ErrorOptions) {
    super(`The response of ${label} breaks its declaration: ${problem}`, options);
  }
}

const MAX_LOGGED_ISSUES = 5;

export function describeIssues(issues: readonly Issue[], root: string): string {
  return issues
    .slice(0, MAX_LOGGED_ISSUES)
    .map(({ path, message }) => `${[root, ...path].map(String).join('.')}: ${message}`)
    .join('; ');
}

/** What a codec or a refinement throws is our fault, even a ZodError, which would map to a 400. */
function encode(schema: Schema, value: unknown, output: Subject): Checked | Promise<Checked> {
  try {
    const checked = schema.encode(value);
    return checked instanceof Promise
      ? checked.catch((cause) => blameSchema(output, cause))
      : checked;
  } catch (cause) {
    return blameSchema(output, cause);
  }
}

function blameSchema(output: Subject, cause: unknown): never {
  throw new ResponseMismatch(output, 'its schema threw', { cause });
}

function unwrap(checked: Checked, output: Subject, root: string): unknown {
  if (checked.issues) throw new ResponseMismatch(output, describeIssues(checked.issues, root));
  return checked.value;
}

/** The value as it may cross the wire, or a promise of that for an async schema. */
export function encodeOrThrow(
  schema: Schema,
  value: unknown,
  output: Subject,
  root: string,
): unknown {
  const checked = encode(schema, value, output);
  return checked instanceof Promise
    ? checked.then((settled) => unwrap(settled, output, root))
    : unwrap(checked, output, root);
}

function checkPage(
  schema: Schema,
  items: unknown,
  meta: object | undefined,
  output: Output,
): unknown {
  if (!Array.isArray(items)) throw new ResponseMismatch(output, 'result: expected a list');
  const field = faultyPageField(meta);
  if (field) {
    const fix = 'Answer with ApiResponse.paginated(items, { page, limit, totalDocs })';
    throw new ResponseMismatch(output, `meta.${field} is missing or of the wrong type. ${fix}`);
  }
  const checked = Array.from(items, (item) => encode(schema, item, output));
  const unwrapAll = (all: Checked[]): unknown[] =>
    all.map((item, index) => unwrap(item, output, `result.${index}`));
  return checked.some((item) => item instanceof Promise)
    ? Promise.all(checked).then(unwrapAll)
    : unwrapAll(checked as Checked[]);
}

export function checkResult(
  output: Output,
  declared: Declared,
  result: unknown,
  meta: object | undefined,
): unknown {
  switch (declared.kind) {
    case 'value':
      return encodeOrThrow(declared.schema, result, output, 'result');
    case 'page':
      return checkPage(declared.schema, result, meta, output);
    case 'download':
      throw new ResponseMismatch(output, 'a download needs a Buffer, a Blob, a stream or text');
    case 'empty':
      return undefined;
    case 'unchecked':
      return result;
  }
}

/**
 * For a result under an undeclared status from 300 up, as in `res.status(409); return existingUser`.
 * It may be anything, but if it is one of the route's records it is stripped like one.
 */
export function stripIfRecord(output: Output, result: unknown): unknown {
  const usual = output.responses?.get(output.status);
  if (result === undefined || !usual || !('schema' in usual)) return cutRecords(output, result);
  const strip = (value: unknown): unknown => {
    const orCut = (checked: Checked): unknown =>
      checked.issues || checked.value === value ? cutRecords(output, value) : checked.value;
    const checked = encode(usual.schema, value, output);
    return checked instanceof Promise ? checked.then(orCut) : orCut(checked);
  };
  return usual.kind === 'page' && Array.isArray(result)
    ? Promise.all(result.map(strip))
    : strip(result);
}

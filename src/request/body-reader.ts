import type { Limits } from '../context/limits.js';
import { convert, convertJson } from '../schema/convert.js';
import { holds } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { MAX_ISSUES, type Checked, type Issue, type Schema } from '../schema/types.js';
import { once } from '../startup/once.js';
import { hasBody, isConsumed, readBytes } from './body-stream.js';
import { isUpload, wholeFileOf, type RawRequest } from './body.js';
import { fromText } from './from-text.js';
import { isJsonType, MULTIPART_TYPE, parseContentType } from './media-type.js';
import { fileTooBig, maxFileBytes, readMultipart } from './multipart.js';
import type { PartReader } from './part-readers.js';
import { trimInvalid } from './trim-invalid.js';

type Outcome = Checked | Promise<Checked>;

const MISSING: Issue = { path: [], code: 'required', message: 'A body is required' };

function andThen(outcome: Outcome, next: (checked: Checked) => Outcome): Outcome {
  return outcome instanceof Promise ? outcome.then(next) : next(outcome);
}

/** Validates the body that `prepareBody` or an earlier parser left, or reads the upload first. */
export function bodyReader(schema: Schema, limits: Limits, raw = false): PartReader {
  const text = fromText(limits);
  const needsConversion = once(() => holds(schema.shape('request'), 'date', 'bigint'));

  function validate(shape: Shape, value: unknown): Outcome {
    if (value === undefined && !schema.optional) return { issues: [MISSING] };
    const trimmed = trimInvalid(shape, value);
    if (trimmed === undefined) return schema.parse(value);
    // The trimming went by a quick opinion. Only the schema's own verdict counts.
    return andThen(schema.parse(trimmed), (checked) =>
      checked.issues?.length === MAX_ISSUES ? checked : schema.parse(value),
    );
  }

  async function readUpload(req: RawRequest, shape: Shape, type: string): Promise<Checked> {
    const file = wholeFileOf(shape);
    if (file && type !== MULTIPART_TYPE) {
      const maxBytes = maxFileBytes([file], limits);
      const bytes = await readBytes(req, limits, maxBytes, () => fileTooBig([], maxBytes, limits));
      if (raw) req.rawBody = bytes;
      return validate(shape, new File([bytes], '', { type }));
    }
    const chunks: Buffer[] = [];
    const keep = raw ? (chunk: Buffer) => chunks.push(chunk) : undefined;
    const { fields, issues } = await readMultipart(req, shape, limits, keep);
    if (raw) req.rawBody = Buffer.concat(chunks.splice(0));
    const checked = await validate(shape, convert(shape, fields, text));
    return issues.length > 0 ? { issues: [...issues, ...(checked.issues ?? [])] } : checked;
  }

  return {
    part: 'body',
    check(req) {
      const shape = schema.shape('request');
      const { type } = parseContentType(req.headers['content-type']);
      if (isUpload(type, shape) && hasBody(req) && !isConsumed(req))
        return readUpload(req, shape, type);
      const body: unknown = req.body;
      if (body === undefined) return validate(shape, body);
      if (type !== '' && !isJsonType(type)) return validate(shape, convert(shape, body, text));
      return validate(shape, needsConversion() ? convertJson(shape, body) : body);
    },
  };
}

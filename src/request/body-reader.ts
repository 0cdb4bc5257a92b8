import type { Limits } from '../context/limits.js';
import { isJsonType, MULTIPART_TYPE, parseContentType } from '../http/media-type.js';
import { changesJson, FROM_JSON } from '../schema/convert.js';
import { converting } from '../schema/reread.js';
import type { Shape } from '../schema/shape.js';
import type { Checked, Issue, Schema } from '../schema/types.js';
import { once } from '../startup/once.js';
import { hasBody, isConsumed, readBytes } from './body-stream.js';
import { filesOf, isWholeFile } from './body-types.js';
import type { RawRequest } from './body.js';
import { checkLarge, isLarge } from './check-large.js';
import { maxFileBytes } from './file-fields.js';
import { fromText } from './from-text.js';
import { readMultipart } from './multipart.js';
import type { PartReader } from './part-readers.js';
import { fileTooBig, uploadTooLarge } from './refusals.js';

const MISSING: Issue = { path: [], code: 'required', message: 'A body is required' };

/** Validates the body that `prepareBody` or an earlier parser left, or reads the upload first. */
export function bodyReader(schema: Schema, limits: Limits, raw = false): PartReader {
  const text = fromText(limits);
  const needsConversion = once(() => changesJson(schema.shape('request')));
  const read = once(() => {
    const shape = schema.shape('request');
    return converting(shape, (value) => validate(shape, value));
  });

  function validate(shape: Shape, value: unknown): Checked | Promise<Checked> {
    if (value === undefined && !schema.optional) return { issues: [MISSING] };
    return isLarge(value) ? checkLarge(schema, shape, value) : schema.parse(value);
  }

  async function readFile(req: RawRequest, shape: Shape, type: string): Promise<Checked> {
    const maxBytes = maxFileBytes(filesOf(shape), limits);
    const bytes = await (maxBytes <= limits.uploadBytes
      ? readBytes(req, limits, maxBytes, () => fileTooBig([], maxBytes, limits))
      : readBytes(req, limits, limits.uploadBytes, () => uploadTooLarge(limits)));
    if (raw) req.rawBody = bytes;
    return validate(shape, bytes.length > 0 ? new File([bytes], '', { type }) : undefined);
  }

  async function readForm(req: RawRequest, shape: Shape): Promise<Checked> {
    const chunks: Buffer[] = [];
    const keep = raw ? (chunk: Buffer) => chunks.push(chunk) : undefined;
    const { fields, issues } = await readMultipart(req, shape, limits, keep);
    if (raw) req.rawBody = Buffer.concat(chunks.splice(0));
    const checked = await read()(fields, text);
    return issues.length > 0 ? { issues: [...issues, ...(checked.issues ?? [])] } : checked;
  }

  return {
    part: 'body',
    check(req) {
      const shape = schema.shape('request');
      const { type } = parseContentType(req.headers['content-type']);
      if (!isConsumed(req) && hasBody(req)) {
        if (type === MULTIPART_TYPE) return readForm(req, shape);
        if (isWholeFile(type, shape)) return readFile(req, shape, type);
      }
      const body: unknown = req.body;
      if (body === undefined) return validate(shape, body);
      if (type !== '' && !isJsonType(type)) return read()(body, text);
      return needsConversion() ? read()(body, FROM_JSON) : validate(shape, body);
    },
  };
}

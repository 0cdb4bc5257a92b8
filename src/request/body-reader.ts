import type { Application, Request } from 'express';
import type { Limits } from '../context/limits.js';
import { isJsonType, MULTIPART_TYPE, parseContentType } from '../http/media-type.js';
import { changesJson, FROM_JSON, isData } from '../schema/convert.js';
import type { Reading } from '../schema/fits.js';
import type { Check } from '../schema/reread.js';
import type { Shape } from '../schema/shape.js';
import type { Checked, Issue, Schema } from '../schema/types.js';
import { once } from '../startup/once.js';
import { bodyWithDigits } from './body-digits.js';
import { bufferedBody, hasBody, isConsumed } from './body-stream.js';
import { isUpload } from './body-types.js';
import type { RawRequest } from './body.js';
import { checkLarge, isLarge } from './check-large.js';
import { storeFile, type FileStore } from './file-store.js';
import type { Upload } from './form-parts.js';
import { fromText } from './from-text.js';
import { memoryStores } from './memory-store.js';
import { readMultipart } from './multipart.js';
import type { PartReader } from './part-readers.js';
import { valueReader } from './read-value.js';
import { restyling } from './restyle.js';
import { NOT_KNOWN } from './sent-parameters.js';
import type { Styled } from './styles.js';
import { readWholeFile } from './whole-file.js';

const MISSING: Issue = { path: [], code: 'required', message: 'A body is required' };

export interface UploadOptions {
  raw?: boolean;
  /** Takes the files in place of memory. */
  disk?: (req: Request) => FileStore;
}

export interface BodyOptions extends UploadOptions {
  /** The fields that the document gives a style of their own, in a form of this media type. */
  styles?: (type: string, app: Application) => Styled[];
}

/** Some hosts, such as Google's Cloud Run functions, buffer every body before the app sees it. */
function awaitsReading(req: Request, type: string, shape: Shape): boolean {
  if (!isConsumed(req)) return isUpload(type, shape);
  return type === MULTIPART_TYPE && shape.kind !== 'any' && bufferedBody(req) !== undefined;
}

/** Validates the body that `prepareBody` or an earlier parser left, or reads the upload first. */
export function bodyReader(
  schema: Schema,
  limits: Limits,
  { raw = false, disk, styles }: BodyOptions = {},
): PartReader {
  const storeFor = disk ?? memoryStores(limits);
  const needsConversion = once(() => changesJson(schema.shape('request')));
  const readText = once(() => readerFor(fromText(limits, 'body')));
  const readJson = once(() => readerFor(FROM_JSON));

  function readerFor(reading: Reading): Check {
    const shape = schema.shape('request');
    return valueReader(shape, reading, (value) => validate(shape, value));
  }

  function readForm(req: Request, type: string, body: unknown): ReturnType<Check> {
    const styled = isData(body) && styles?.(type, req.app);
    if (!styled || styled.length === 0) return readText()(body);
    const read = restyling(schema.shape('request'), styled, limits, readText());
    return read({ fields: body, written: NOT_KNOWN });
  }

  function validate(shape: Shape, value: unknown): Checked | Promise<Checked> {
    if (value === undefined && !schema.optional) return { issues: [MISSING] };
    return isLarge(value) ? checkLarge(schema, shape, value) : schema.parse(value);
  }

  async function readUpload(req: RawRequest, shape: Shape, type: string): Promise<Checked> {
    const chunks: Buffer[] = [];
    const keep = raw ? (chunk: Buffer) => chunks.push(chunk) : undefined;
    const readAs = type === MULTIPART_TYPE ? readMultipart : readWholeFile;
    let upload: Upload | File | undefined;
    try {
      upload = await readAs(req, shape, limits, storeFor(req), keep);
      if (raw) req.rawBody = Buffer.concat(chunks);
    } finally {
      chunks.length = 0;
    }
    if (upload === undefined || upload instanceof File) return validate(shape, upload);
    const { fields, issues } = upload;
    const checked = await readForm(req, type, fields);
    return issues.length > 0 ? { issues: [...issues, ...(checked.issues ?? [])] } : checked;
  }

  return {
    part: 'body',
    check(req) {
      const shape = schema.shape('request');
      const { type } = parseContentType(req.headers['content-type']);
      if (hasBody(req) && awaitsReading(req, type, shape)) return readUpload(req, shape, type);
      const body: unknown = req.body;
      if (body === undefined) return validate(shape, body);
      if (disk && body instanceof File)
        return storeFile(req, disk(req), body).then((file) => validate(shape, file));
      if (type !== '' && !isJsonType(type)) return readForm(req, type, body);
      const json = bodyWithDigits(req);
      return needsConversion() || json !== body ? readJson()(json) : validate(shape, body);
    },
  };
}

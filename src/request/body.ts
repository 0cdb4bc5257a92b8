import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { UnsupportedMediaTypeError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { alternativesOf, fieldsOf, holds, mayBe, mediaTypesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Schema } from '../schema/types.js';
import { hasBody, isConsumed, readBytes } from './body-stream.js';
import { decodeText, isUnicode, unsupportedCharset } from './decode-text.js';
import { buildFields } from './field-tree.js';
import {
  covers,
  FORM_TYPE,
  isJsonType,
  JSON_TYPE,
  MULTIPART_TYPE,
  parseContentType,
  type ContentType,
} from './media-type.js';
import { parseNested } from './nested-query.js';
import { checkStructure, parseJson } from './parse-json.js';
import { decodeComponent, readPairs } from './url-encoded.js';

/** How a route takes its body. */
export interface BodyRules {
  schema: Schema | undefined;
  /** With none, any type passes, and only JSON and URL-encoded forms are read. */
  types: readonly string[] | undefined;
  raw: boolean;
}

export type RawRequest = Request & { rawBody?: Buffer };

/** The file that is the whole body, where a schema is `z.file()` itself. */
export function wholeFileOf(shape: Shape): Shape | undefined {
  return alternativesOf(shape).find(({ kind }) => kind === 'file');
}

export function defaultBodyTypes(shape: Shape): string[] {
  const file = wholeFileOf(shape);
  if (!file) return [holds(shape, 'file') ? MULTIPART_TYPE : JSON_TYPE];
  const listed = mediaTypesOf(file);
  return listed.length > 0 ? listed : ['*/*'];
}

/** Uploads wait until the route's middlewares have let the caller through. */
export function isUpload(type: string, shape: Shape): boolean {
  return type === MULTIPART_TYPE || mayBe(shape, 'file');
}

function checkType(type: string, accepted: readonly string[]): void {
  if (accepted.some((declared) => covers(declared, type))) return;
  const sent = type
    ? `The media type "${clip(type)}" is not accepted`
    : 'The body has no Content-Type';
  throw new UnsupportedMediaTypeError(`${sent}. Send ${accepted.join(' or ')}`);
}

function parseForm(
  bytes: Buffer,
  charset: string | undefined,
  limits: Limits,
  shape?: Shape,
): unknown {
  const latin1 = charset === 'iso-8859-1';
  const text = decodeText(bytes, charset, 'form');
  if (!shape) return parseNested(text, 'form', limits, { charset: latin1 ? charset : 'utf-8' });
  const pairs = readPairs(text, 'form', limits, (raw) => decodeComponent(raw, 'form', latin1));
  return buildFields(pairs, 'form', limits, fieldsOf(shape));
}

function parseBytes(
  bytes: Buffer,
  { type, charset }: ContentType,
  limits: Limits,
  shape?: Shape,
): unknown {
  if (bytes.length === 0) return undefined;
  if (isJsonType(type)) return parseJson(decodeText(bytes, charset, 'body'), 'body', limits);
  if (type === FORM_TYPE) return parseForm(bytes, charset, limits, shape);
  if (!shape) return undefined;
  return shape.kind === 'any' && !type.startsWith('text/')
    ? bytes
    : decodeText(bytes, charset, 'body');
}

function respectEarlierParser(req: RawRequest, { raw, schema }: BodyRules, limits: Limits): void {
  if (schema) checkStructure(req.body, 'body', limits);
  if (!raw || req.rawBody !== undefined) return;
  if (!Buffer.isBuffer(req.body)) {
    throw new Error(
      'rawBody needs the bytes, but an earlier parser has read them. Mount it after this route',
    );
  }
  req.rawBody = req.body;
}

/** The step that checks the media type and fills `req.body`, uploads aside. */
export function prepareBody(
  rules: BodyRules,
  limits: Limits,
): (req: RawRequest) => Promise<void> | void {
  const { schema, types, raw } = rules;
  return (req) => {
    if (!hasBody(req)) {
      if (raw) req.rawBody ??= Buffer.alloc(0);
      return;
    }
    const contentType = parseContentType(req.headers['content-type']);
    const { type, charset } = contentType;
    if (types) checkType(type, types);
    if (isConsumed(req)) return respectEarlierParser(req, rules, limits);

    const shape = schema?.shape('request');
    const structured = isJsonType(type) || type === FORM_TYPE;
    if (shape ? isUpload(type, shape) : !structured && !raw) return;
    if (structured && charset !== undefined && !isUnicode(charset)) {
      if (type !== FORM_TYPE || charset !== 'iso-8859-1') throw unsupportedCharset(charset);
    }
    return readBytes(req, limits).then((bytes) => {
      if (raw) req.rawBody = bytes;
      req.body = parseBytes(bytes, contentType, limits, shape);
    });
  };
}

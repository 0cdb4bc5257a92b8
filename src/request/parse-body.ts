import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import {
  FORM_TYPE,
  isJsonType,
  isStructured,
  LATIN1,
  type ContentType,
} from '../http/media-type.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { keepDigits } from './body-digits.js';
import {
  decodeText,
  isKnownCharset,
  isSameInUtf8,
  isUnicode,
  unsupportedCharset,
} from './decode-text.js';
import { buildFields } from './field-tree.js';
import { parseNested } from './nested-query.js';
import { parseJson } from './parse-json.js';
import { decodeComponent, readPairs } from './url-encoded.js';

/** Refuses, before the body is read, a charset in which no JSON or form could be right. */
export function checkCharset({ type, charset }: ContentType): void {
  if (charset !== undefined && isStructured(type) && !isKnownCharset(charset))
    throw unsupportedCharset(charset);
}

/** JSON and forms are Unicode by their standards. Another label is harmless where it changes nothing. */
function decodeUnicode(bytes: Buffer, charset: string | undefined, what: string): string {
  if (charset === undefined || isUnicode(charset)) return decodeText(bytes, charset, what);
  if (!isSameInUtf8(bytes, charset)) throw unsupportedCharset(charset);
  return bytes.toString();
}

function decodeForm(bytes: Buffer, charset: string | undefined): string {
  // Older clients send Latin-1.
  if (charset === LATIN1) return decodeText(bytes, charset, 'form');
  const text = decodeUnicode(bytes, charset, 'form');
  if (charset !== undefined && !isUnicode(charset) && /%([89a-f][\da-f]|1b)/i.test(text))
    throw unsupportedCharset(charset);
  return text;
}

function parseForm(text: string, latin1: boolean, limits: Limits, shape?: Shape): unknown {
  if (!shape) return parseNested(text, 'form', limits, { charset: latin1 ? LATIN1 : 'utf-8' });
  const pairs = readPairs(text, 'form', limits, (raw) => decodeComponent(raw, 'form', latin1));
  return buildFields(pairs, 'form', limits, fieldsOf(shape));
}

/** The value in a body's bytes. With no shape, only JSON and forms have one. */
export function parseBody(
  req: Request,
  bytes: Buffer,
  { type, charset }: ContentType,
  limits: Limits,
  shape?: Shape,
): unknown {
  if (bytes.length === 0) return undefined;
  if (isJsonType(type)) {
    const text = decodeUnicode(bytes, charset, 'body');
    return parseJson(text, 'body', limits, (json) => keepDigits(req, json));
  }
  if (type === FORM_TYPE) {
    // A form that was saved in a file ends in a line break. One in a value would be escaped.
    const text = decodeForm(bytes, charset).replace(/\r?\n$/, '');
    return parseForm(text, charset === LATIN1, limits, shape);
  }
  if (!shape) return undefined;
  const isBinary = shape.kind === 'any' && !type.startsWith('text/');
  return isBinary ? bytes : decodeText(bytes, charset, 'body');
}

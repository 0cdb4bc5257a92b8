import type { Limits } from '../context/limits.js';
import { FORM_TYPE, isJsonType, isStructured, type ContentType } from '../http/media-type.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { decodeText, isUnicode, unsupportedCharset } from './decode-text.js';
import { buildFields } from './field-tree.js';
import { parseNested } from './nested-query.js';
import { parseJson } from './parse-json.js';
import { decodeComponent, readPairs } from './url-encoded.js';

const LATIN1 = 'iso-8859-1';

/** JSON is Unicode by its standard. Forms are too, or Latin-1 from older clients. */
export function checkCharset({ type, charset }: ContentType): void {
  if (charset === undefined || !isStructured(type) || isUnicode(charset)) return;
  if (type !== FORM_TYPE || charset !== LATIN1) throw unsupportedCharset(charset);
}

function parseForm(text: string, latin1: boolean, limits: Limits, shape?: Shape): unknown {
  if (!shape) return parseNested(text, 'form', limits, { charset: latin1 ? LATIN1 : 'utf-8' });
  const pairs = readPairs(text, 'form', limits, (raw) => decodeComponent(raw, 'form', latin1));
  return buildFields(pairs, 'form', limits, fieldsOf(shape));
}

/** The value in a body's bytes. With no shape, only JSON and forms have one. */
export function parseBody(
  bytes: Buffer,
  { type, charset }: ContentType,
  limits: Limits,
  shape?: Shape,
): unknown {
  if (bytes.length === 0) return undefined;
  if (isJsonType(type)) return parseJson(decodeText(bytes, charset, 'body'), 'body', limits);
  if (type === FORM_TYPE) {
    // A form that was saved in a file ends in a line break. One in a value would be escaped.
    const text = decodeText(bytes, charset, 'form').replace(/\r?\n$/, '');
    return parseForm(text, charset === LATIN1, limits, shape);
  }
  if (!shape) return undefined;
  const isBinary = shape.kind === 'any' && !type.startsWith('text/');
  return isBinary ? bytes : decodeText(bytes, charset, 'body');
}

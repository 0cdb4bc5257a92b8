import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { FORM_TYPE, isStructured, type ContentType } from '../http/media-type.js';
import { isData } from '../schema/convert.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { keepDigits } from './body-digits.js';
import { isWholeFile } from './body-types.js';
import { buildFields, type Fields } from './field-tree.js';
import { checkCharset, parseBody } from './parse-body.js';
import { checkStructure } from './parse-json.js';
import type { Pair } from './url-encoded.js';

/** `express.urlencoded()` leaves `a[b]` and `a[]` as flat names, unless it is `extended`. */
function nestBrackets(form: Fields, shape: Shape, limits: Limits): Fields {
  if (!Object.keys(form).some((name) => name.endsWith(']'))) return form;
  const pairs = Object.entries(form).flatMap(([name, value]) =>
    name.endsWith(']') ? [value].flat().map((item): Pair => [name, item]) : [[name, value] as Pair],
  );
  return buildFields(pairs, 'form', limits, fieldsOf(shape));
}

/** Takes the body that another middleware has parsed, and finishes what it left undone. */
export function adoptBody(
  req: Request,
  contentType: ContentType,
  limits: Limits,
  shape: Shape | undefined,
): unknown {
  const { type } = contentType;
  const body: unknown = req.body;
  if (checkStructure(body, 'body', limits)) keepDigits(req, null);
  if (!shape || shape.kind === 'any') return body;
  // A parser may have taken a file for text or JSON, and kept its bytes too.
  const bytes = [body, Reflect.get(req, 'rawBody')].find((value) => Buffer.isBuffer(value));
  if (bytes && !(body instanceof File) && isWholeFile(type, shape))
    return new File([bytes], '', { type });
  if (!Buffer.isBuffer(body)) {
    return type === FORM_TYPE && isData(body) ? nestBrackets(body, shape, limits) : body;
  }
  if (!isStructured(type)) return body;
  checkCharset(contentType);
  return parseBody(req, body, contentType, limits, shape);
}

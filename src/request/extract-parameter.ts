import type { Limits } from '../context/limits.js';
import { isJsonType, parseContentType } from '../http/media-type.js';
import { isData } from '../schema/convert.js';
import { alternativesOf, fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Checked, Issue } from '../schema/types.js';
import { own } from './field-tree.js';
import { embeddedJson } from './parse-json.js';
import type { Sent } from './sent-parameters.js';
import {
  AS_SENT,
  Misspelt,
  objectOf,
  readHeader,
  readSegment,
  styleOf,
  type Style,
  type Styled,
} from './styles.js';
import { decodeComponent } from './url-encoded.js';

/** Takes one parameter out of what was sent, cut up by its style. */
export type Extract = (sent: Sent) => unknown;

/** The name that a parameter has among the sent fields. */
export function keyOf({ name, in: location }: Styled): string {
  return location === 'header' ? name.toLowerCase() : name;
}

function fromContent(parameter: Styled, limits: Limits): Extract {
  const isJson = isJsonType(parseContentType(Object.keys(parameter.content!)[0]).type);
  const key = keyOf(parameter);
  return ({ fields }) => {
    const text = own(fields, key);
    if (!isJson || typeof text !== 'string') return text;
    const misspelt = new Misspelt('JSON within the limits');
    try {
      return embeddedJson(text, 'parameter', limits) ?? misspelt;
    } catch {
      return misspelt;
    }
  };
}

/** An object whose fields stand in the query under their own names. */
function fromSpread({ name, required }: Styled, shape: Shape, taken: ReadonlySet<string>): Extract {
  const listed = fieldsOf(shape);
  const open = listed.size === 0 || alternativesOf(shape).some(({ rest }) => rest);
  return ({ fields }) => {
    const whole = own(fields, name);
    if (isData(whole) && !listed.has(name)) return whole;
    const entries = Object.entries(fields).filter(
      ([field]) => listed.has(field) || (open && !taken.has(field)),
    );
    if (entries.length > 0) return Object.fromEntries(entries);
    return whole ?? (required && shape.required.size === 0 ? {} : undefined);
  };
}

function fromSegment(style: Style): Extract {
  // A space is escaped even where it is the delimiter.
  const keepsEscapes = style.isFreeText && style.delimiter === ',';
  return ({ fields, written }) => {
    const value = own(fields, style.name);
    // A wildcard's segments are its items, and `/a,b.txt` has one. Yet `/1,2` can only be two numbers.
    const text: unknown =
      Array.isArray(value) && value.length === 1 && !style.isFreeText ? value[0] : value;
    if (typeof text !== 'string') return text;
    const [raw] = (keepsEscapes && written(style.name)) || [];
    const exact = raw === undefined ? undefined : readSegment(raw, style, decodeURIComponent);
    // Some clients escape the whole value, delimiters and all.
    return exact === undefined || exact instanceof Misspelt ? readSegment(text, style) : exact;
  };
}

function fromDelimited({ name, form, isFreeText }: Style, delimiter: string): Extract {
  const decode = (piece: string): string => decodeComponent(piece, 'query');
  return ({ fields, written }) => {
    const value = own(fields, name);
    const texts = [value].flat();
    if (value === '' || !texts.every((text) => typeof text === 'string')) return value;
    const raws = isFreeText ? written(name) : undefined;
    // `v[]=a,b` is in no style.
    if (raws && raws.length !== texts.length) return value;
    // Only a comma can stand in a URL unescaped, yet some clients leave a pipe so, and some escape all.
    const isExact =
      raws &&
      ((form === 'list' && delimiter === ',') || raws.some((raw) => raw.includes(delimiter)));
    const items = (isExact ? raws : texts).flatMap((text) => text.split(delimiter));
    const finish = isExact ? decode : AS_SENT;
    return form === 'list' ? items.map(finish) : objectOf(items, false, finish);
  };
}

/** `taken` are the names of all the part's parameters. */
export function extractor(
  parameter: Styled,
  shape: Shape,
  taken: ReadonlySet<string>,
  limits: Limits,
): Extract {
  if (parameter.content) return fromContent(parameter, limits);
  const style = styleOf(parameter, shape);
  const { form, explode, delimiter } = style;
  const key = keyOf(parameter);
  const mayBeSingle = alternativesOf(shape).some(({ kind }) => kind !== 'array' && kind !== 'null');
  /** A union of a list and a single value is a list only where the text says so. */
  const single =
    (extract: Extract): Extract =>
    (sent) => {
      const value = extract(sent);
      return mayBeSingle && Array.isArray(value) && value.length === 1 ? value[0] : value;
    };

  if (parameter.in === 'path') return single(fromSegment(style));
  if (parameter.in === 'header') {
    return single(({ fields }) => {
      const text = own(fields, key);
      return typeof text === 'string' && text !== '' ? readHeader(text, style) : text;
    });
  }
  if (form === 'object' && explode && delimiter === ',') return fromSpread(parameter, shape, taken);
  if (form === 'value' || delimiter === undefined || (explode && form === 'list'))
    return ({ fields }) => own(fields, key);
  return single(fromDelimited(style, delimiter));
}

export function misspeltIssue(name: string, { expected }: Misspelt): Issue {
  return { path: [name], message: `must be ${expected}`, code: 'invalid_format' };
}

/** Puts the faults of style in place of what the validator says of the same parameters. */
export function withMisspelt({ issues = [] }: Checked, misspelt: readonly Issue[]): Checked {
  const others = issues.filter(({ path }) => !misspelt.some((issue) => issue.path[0] === path[0]));
  return { issues: [...misspelt, ...others] };
}

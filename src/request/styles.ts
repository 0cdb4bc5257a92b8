import type { Parameter } from '../openapi/types.js';
import { alternativesOf, mayBe } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { splitHeader } from './header-list.js';

/** What the document says of how a parameter, or a field of a form, is written. */
export type Styled = Pick<
  Parameter<unknown>,
  'name' | 'in' | 'required' | 'style' | 'explode' | 'content'
> & {
  /** From Swagger 2, which has more delimiters than there are styles. */
  'x-delimiter'?: unknown;
};

const DELIMITERS: Readonly<Record<string, string>> = {
  form: ',',
  cookie: ',',
  simple: ',',
  label: ',',
  matrix: ',',
  spaceDelimited: ' ',
  pipeDelimited: '|',
};

export interface Style {
  name: string;
  style: string;
  explode: boolean;
  /** What its schema asks for. The text is cut up accordingly, and converted later. */
  form: 'value' | 'list' | 'object';
  delimiter: string | undefined;
  /** Whether a piece can be any text, so that a space or an escaped delimiter is part of it. */
  isFreeText: boolean;
}

function formOf(shape: Shape): Style['form'] {
  const kinds = alternativesOf(shape)
    .map(({ kind }) => kind)
    .filter((kind) => kind !== 'null');
  if (kinds.length > 0 && kinds.every((kind) => kind === 'object')) return 'object';
  return kinds.includes('array') ? 'list' : 'value';
}

function holdsFreeText({ kind, prefix, rest }: Shape): boolean {
  if (kind !== 'array') return kind === 'object';
  const items = rest ? [...prefix, rest] : prefix;
  return (
    items.length === 0 ||
    items.some((item) => (mayBe(item, 'string') || mayBe(item, 'any')) && !item.values)
  );
}

export function styleOf(parameter: Styled, shape: Shape): Style {
  const { name, in: location, 'x-delimiter': delimiter } = parameter;
  const style =
    parameter.style ?? (location === 'query' || location === 'cookie' ? 'form' : 'simple');
  return {
    name,
    style,
    explode: parameter.explode ?? (style === 'form' || `${style}` === 'cookie'),
    form: formOf(shape),
    delimiter: typeof delimiter === 'string' ? delimiter : DELIMITERS[style],
    isFreeText: alternativesOf(shape).some(holdsFreeText),
  };
}

/** The fields of a form whose `encoding` gives them a style. They are written as in a query. */
export function styledFields(encoding: unknown): Styled[] {
  return Object.entries(Object(encoding) as Record<string, Partial<Styled>>).flatMap(
    ([name, { style, explode, 'x-delimiter': delimiter }]) =>
      (style ?? explode) === undefined
        ? []
        : {
            name,
            in: 'query',
            ...(style && { style }),
            ...(explode !== undefined && { explode }),
            'x-delimiter': delimiter,
          },
  );
}

/** Text that does not follow its style. */
export class Misspelt {
  constructor(readonly expected: string) {}
}

type Decode = (piece: string) => string;

export const AS_SENT: Decode = (piece) => piece;

/** `a,1,b,2`, or exploded `a=1,b=2`, once cut at its delimiter. */
export function objectOf(
  items: readonly string[],
  explode: boolean,
  decode = AS_SENT,
): Record<string, string> | Misspelt {
  if (items.length === 1 && items[0] === '') return {};
  const entries: [string, string][] = [];
  for (let at = 0; at < items.length; at++) {
    const item = items[at]!;
    const mark = item.indexOf('=');
    if (explode && mark === -1) return new Misspelt('name=value pairs');
    if (!explode && ++at === items.length) return new Misspelt('names and values in turn');
    const [name, value] = explode
      ? [item.slice(0, mark), item.slice(mark + 1)]
      : [item, items[at]!];
    entries.push([decode(name), decode(value)]);
  }
  return Object.fromEntries(entries);
}

/** Reads the styles of a path: `a,b`, `.a.b` and `;id=a;id=b`. */
export function readSegment(text: string, given: Style, decode = AS_SENT): unknown {
  const { name, style, explode, form, delimiter = ',', isFreeText } = given;
  const spread = style === 'matrix' && explode && form === 'object';
  const opening = style === 'label' ? '.' : style === 'matrix' ? (spread ? ';' : `;${name}=`) : '';
  // An empty matrix value is its name alone.
  if (style === 'matrix' && text === `;${name}` && !spread) return form === 'list' ? [] : '';
  if (!text.startsWith(opening)) return new Misspelt(`a value that starts with "${opening}"`);
  const rest = text.slice(opening.length);
  if (form === 'value') return rest;
  // Before 3.0.4, the specification's table had dots in a label that is not exploded, too.
  const dotted = style === 'label' && !rest.includes(',') && form === 'object';
  const items = rest
    .split((explode || dotted) && opening ? opening : delimiter)
    .map((item) => (isFreeText ? item : item.trim()));
  return form === 'list' ? items.map(decode) : objectOf(items, explode, decode);
}

export function readHeader(text: string, { explode, form, delimiter = ',' }: Style): unknown {
  if (form === 'value') return text;
  if (form === 'list' && delimiter === ',') return splitHeader(text);
  const items = text.split(delimiter).map((item) => item.trim());
  return form === 'list' ? items : objectOf(items, explode);
}

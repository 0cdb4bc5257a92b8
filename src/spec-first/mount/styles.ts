import type { Parameter } from '../../openapi/types.js';
import type { JsonSchema } from '../../schema/types.js';

/** What a parameter's schema asks for. Its text is cut up accordingly, and converted later. */
export type Form = 'value' | 'list' | 'object';

export const DELIMITERS: Readonly<Record<string, string>> = {
  form: ',',
  spaceDelimited: ' ',
  pipeDelimited: '|',
};

export interface Style {
  name: string;
  style: string;
  explode: boolean;
  form: Form;
}

export function styleOf(parameter: Parameter<JsonSchema>, form: Form): Style {
  const style =
    parameter.style ?? (parameter.in === 'query' || parameter.in === 'cookie' ? 'form' : 'simple');
  return { name: parameter.name, style, explode: parameter.explode ?? style === 'form', form };
}

/** Text that does not follow its style. */
export class Misspelt {
  constructor(readonly expected: string) {}
}

function entryOf(item: string): [string, string] | undefined {
  const mark = item.indexOf('=');
  return mark === -1 ? undefined : [item.slice(0, mark), item.slice(mark + 1)];
}

/** `a,1,b,2`, or exploded `a=1,b=2`, once cut at its delimiter. */
export function objectOf(
  items: readonly string[],
  explode: boolean,
): Record<string, string> | Misspelt {
  if (items.length === 1 && items[0] === '') return {};
  const entries = explode
    ? items.map(entryOf)
    : items.flatMap((name, at) =>
        at % 2 === 0 ? [at + 1 < items.length ? [name, items[at + 1]!] : undefined] : [],
      );
  return entries.includes(undefined)
    ? new Misspelt(explode ? 'name=value pairs' : 'names and values in turn')
    : Object.fromEntries(entries as [string, string][]);
}

/** Reads the styles of a path or a header: `a,b`, `.a.b` and `;id=a;id=b`. */
export function readSegment(text: string, { name, style, explode, form }: Style): unknown {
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
    .split((explode || dotted) && opening ? opening : ',')
    .map((item) => (opening ? item : item.trim()));
  return form === 'list' ? items : objectOf(items, explode);
}

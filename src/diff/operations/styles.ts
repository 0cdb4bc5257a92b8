import { both, ends } from '../flow.js';
import type { Kind } from '../read/form.js';
import type { Shape } from '../read/shape.js';
import type { Pair } from '../types.js';
import { quote } from '../words.js';
import type { Review, Site } from './site.js';

/** A parameter, a header, or the encoding of a form's field. */
export interface Styled {
  in?: string;
  style?: string;
  explode?: boolean;
  /** From a Swagger 2.0 file, whose lists have more delimiters than styles do. */
  'x-delimiter'?: unknown;
  /** Given in place of a style. */
  contentType?: string | undefined;
}

const DELIMITERS: Readonly<Record<string, string>> = {
  form: ',',
  simple: ',',
  spaceDelimited: ' ',
  pipeDelimited: '|',
};

function settled({ in: location = 'header', ...given }: Styled): {
  style: string;
  explode: boolean;
} {
  const style = given.style ?? (location === 'query' || location === 'cookie' ? 'form' : 'simple');
  return { style, explode: given.explode ?? (style === 'form' || style === 'cookie') };
}

/** Equal for two styles that write a kind of value alike. */
export function spelling(styled: Styled, kind: Kind): string {
  if (styled.contentType) return styled.contentType;
  const { style, explode } = settled(styled);
  const isPrefixed = style === 'label' || style === 'matrix';
  if (kind !== 'array' && kind !== 'object') return isPrefixed ? style : 'plain';
  const delimiter = styled['x-delimiter'] ?? DELIMITERS[style];
  if (kind === 'array' && (!explode || style === 'simple') && delimiter) return `${delimiter}`;
  if (style === 'deepObject') return style;
  return explode && !isPrefixed && style !== 'simple' ? 'repeated' : `${style} ${explode}`;
}

function describe(styled: Styled): string {
  if (styled.contentType) return `as ${quote(styled.contentType)}`;
  if (styled['x-delimiter']) return `with the delimiter ${quote(styled['x-delimiter'])}`;
  const { style, explode } = settled(styled);
  return `in the style ${quote(style)} ${explode ? 'with' : 'without'} explode`;
}

export function compareStyles(
  review: Review,
  site: Site,
  pair: Pair<Styled>,
  shapes: Pair<Shape>,
): void {
  const [sent, taken] = ends(site.flow, shapes);
  const isRespelt = sent.forms.some(
    ({ kind }) =>
      taken.forms.some((form) => form.kind === kind) &&
      spelling(pair[0], kind) !== spelling(pair[1], kind),
  );
  if (!isRespelt) return;
  const [before, after] = both(pair, describe);
  review.report(site, {
    level: 'breaking',
    predicate: `is now written ${after}, and not ${before}`,
  });
}

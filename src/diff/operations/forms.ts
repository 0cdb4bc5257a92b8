import type { MediaType } from '../../openapi/types.js';
import { both } from '../flow.js';
import type { Shape } from '../read/shape.js';
import type { Pair } from '../types.js';
import { list, partOf, quote } from '../words.js';
import { covers } from './media-types.js';
import { inside, type Review, type Site } from './site.js';
import { compareStyles, type Styled } from './styles.js';

function fieldOf({ forms }: Shape, name: string): Shape | undefined {
  return forms.flatMap(({ fields }) => fields?.named.get(name)?.shape ?? [])[0];
}

function isFile({ forms }: Shape): boolean {
  return forms
    .flatMap((form) => form.items?.rest.forms ?? form)
    .some(({ formats }) => formats.includes('binary'));
}

function compareFileTypes(review: Review, site: Site, encodings: Pair<Styled>): void {
  const [before, after] = both(encodings, ({ contentType = '*/*' }) =>
    contentType
      .split(/\s*,\s*/)
      .map((type) => (type === 'application/octet-stream' ? '*/*' : type)),
  );
  const beyond = (types: string[], ranges: string[]): string[] =>
    types.filter((type) => !ranges.some((range) => covers(range, type)));
  const [lost, gained] = [beyond(before, after), beyond(after, before)];
  if (lost.length + gained.length === 0) return;
  const isNarrower = lost.length > 0 && (site.flow.inbound || gained.length === 0);
  review.report(site, {
    level: isNarrower ? site.flow.narrowed : site.flow.widened,
    predicate: `is now a file of ${list(after.map(quote))}, where it was one of ${list(before.map(quote))}`,
  });
}

/** A part of a multipart body that holds an object is JSON, unless a style is given. */
function styleOf(encoding: Styled, field: Shape, isMultipart: boolean): Styled {
  const { style, explode, contentType } = encoding;
  if (style !== undefined || explode !== undefined)
    return { ...encoding, in: 'query', contentType: undefined };
  const holdsObject = field.forms
    .flatMap((form) => form.items?.rest.forms ?? form)
    .some(({ fields }) => fields);
  const type = contentType ?? (isMultipart && holdsObject ? 'application/json' : undefined);
  return { in: 'query', contentType: type === 'text/plain' ? undefined : type };
}

/** How the fields of a form are written. */
export function compareEncodings(
  review: Review,
  body: Site,
  type: string,
  media: Pair<MediaType<unknown>>,
): void {
  const shapes = review.shapesOf(both(media, ({ schema }) => schema));
  const given = both(
    media,
    ({ encoding = {} }) => new Map<string, Styled>(Object.entries(encoding)),
  );
  for (const name of new Set(given.flatMap((encodings) => [...encodings.keys()]))) {
    const [before, after] = both(shapes, (shape) => fieldOf(shape, name));
    if (!before || !after) continue;
    const site = inside(body, name, partOf(body.subject, [name]));
    const encodings = both(given, (all) => all.get(name) ?? {});
    if (isFile(before) || isFile(after)) {
      compareFileTypes(review, site, encodings);
      continue;
    }
    const styles = both([before, after], (field, side) =>
      styleOf(encodings[side], field, type.startsWith('multipart/')),
    );
    compareStyles(review, site, styles, [before, after]);
  }
}

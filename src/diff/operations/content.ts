import { EVENTS } from '../../openapi/marks.js';
import type { MediaType, RequestBody } from '../../openapi/types.js';
import { both, ends } from '../flow.js';
import type { Shape } from '../read/shape.js';
import type { Pair } from '../types.js';
import { quote } from '../words.js';
import { compareEvents, itemSchemaOf } from './events.js';
import { compareEncodings } from './forms.js';
import { normalType, rangeFor } from './media-types.js';
import { inside, type Review, type Site } from './site.js';

/** A request body or a response. */
type Message = RequestBody<unknown>;

const STRUCTURED = /json|xml|yaml|^multipart\/|x-www-form-urlencoded/;

/** OpenAPI 3.0 calls a file a binary string, and 3.1 gives it no schema. */
function isBytes(shape: Shape): boolean {
  return (
    shape.isAny ||
    shape.forms.every(
      ({ kind, values, min, max, patterns, formats }) =>
        kind === 'string' &&
        !values &&
        min.value === 0 &&
        max.value === Infinity &&
        patterns.length === 0 &&
        formats.every((format) => format === 'binary'),
    )
  );
}

function compareMedia(
  review: Review,
  site: Site,
  type: string,
  media: Pair<MediaType<unknown>>,
  messages: Pair<Message>,
): void {
  if (type.startsWith('text/event-stream')) {
    const streams = both(media, (each, side) => ({
      media: each,
      named: messages[side][EVENTS] === 'named',
    }));
    return compareEvents(review, site, streams);
  }
  const body = inside(site, 'body');
  const items = both(media, itemSchemaOf);
  if (items.some((schema) => schema !== undefined)) {
    const lists = both(media, ({ schema }, side) =>
      items[side] === undefined ? schema : { type: 'array', items: items[side] },
    );
    return review.compare(body, review.shapesOf(lists));
  }
  const shapes = review.shapesOf(both(media, ({ schema }) => schema));
  if (!STRUCTURED.test(type) && shapes.every(isBytes)) return;
  review.compare(body, shapes);
  compareEncodings(review, body, type, media);
}

/**
 * A client picks the media type both ways, by `Content-Type` and by `Accept`. So one that goes is
 * a break, and one that comes beside the others is not.
 */
export function compareContent(review: Review, site: Site, messages: Pair<Message>): void {
  const contents = both(
    messages,
    ({ content = {} }) =>
      new Map(Object.entries(content).map(([type, media]) => [normalType(type), media])),
  );
  const [before, after] = contents;
  const report = (level: 'breaking' | 'safe', predicate: string): void =>
    review.report(inside(site, 'body'), { level, predicate });
  if (before.size > 0 && after.size === 0)
    return report(site.flow.inbound ? 'safe' : 'breaking', 'no longer has content');

  const [sent, taken] = ends(site.flow, contents);
  const matched: Pair<string>[] = [...sent.keys()].flatMap((type) => {
    const range = rangeFor(type, taken.keys());
    return range === undefined ? [] : [ends(site.flow, [type, range])];
  });
  for (const type of before.keys()) {
    if (!matched.some(([old]) => old === type))
      report('breaking', `is no longer ${site.flow.inbound ? 'taken' : 'sent'} as ${quote(type)}`);
  }
  for (const type of after.keys()) {
    if (!before.has(type))
      report('safe', `is now ${site.flow.inbound ? 'taken' : 'sent'} as ${quote(type)}`);
  }
  for (const types of matched) {
    const media = both(contents, (content, side) => content.get(types[side])!);
    compareMedia(review, site, ends(site.flow, types)[0], media, messages);
  }
}

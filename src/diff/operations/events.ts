import type { MediaType } from '../../openapi/types.js';
import { both, byKey } from '../flow.js';
import type { Shape } from '../read/shape.js';
import { listedValues } from '../read/tags.js';
import type { Pair } from '../types.js';
import { quote } from '../words.js';
import { inside, type Review, type Site } from './site.js';

/** The name that a client sees for an event that has none. */
const UNNAMED = 'message';

export interface Stream {
  media: MediaType<unknown>;
  /** Whether its schema is that of whole events, and not of their data. */
  named: boolean;
}

/** The schema of each item of a stream: OpenAPI 3.2's `itemSchema`. */
export function itemSchemaOf(media: MediaType<unknown>): unknown {
  return media['x-itemSchema'];
}

/** The data of each event by its name, if the schema says that plainly. */
function eventsIn(shape: Shape, { media, named }: Stream): Map<string, Shape> | undefined {
  const isText = itemSchemaOf(media) !== undefined;
  if (!named && !isText) return new Map([[UNNAMED, shape]]);
  const events = new Map<string, Shape>();
  for (const { fields } of shape.forms) {
    if (!fields) return undefined;
    const event = fields.named.get('event');
    const names = event ? listedValues(event.shape) : [UNNAMED];
    if (!names || names.some((name) => events.has(`${name}`))) return undefined;
    const data = fields.shapeOf('data');
    const content = isText
      ? data.forms.find((form) => form.content?.isAny === false)?.content
      : undefined;
    for (const name of names) events.set(`${name}`, content ?? data);
  }
  return events;
}

export function compareEvents(review: Review, site: Site, streams: Pair<Stream>): void {
  const shapes = review.shapesOf(both(streams, ({ media }) => itemSchemaOf(media) ?? media.schema));
  const [olds, news] = both(shapes, (shape, side) => eventsIn(shape, streams[side]));
  if (!olds || !news) return review.compare(inside(site, 'events', 'each event'), shapes);
  for (const [name, [before, after]] of byKey([olds, news])) {
    const event = name === UNNAMED ? 'the unnamed event' : `the event ${quote(name)}`;
    const at = inside(site, `events.${name}`, event);
    if (before && after) review.compare(at, [before, after]);
    else if (after) review.report(at, { level: site.flow.widened, predicate: 'was added' });
    else review.report(at, { level: site.flow.narrowed, predicate: 'was removed' });
  }
}

import type { MediaType } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';
import { asSchema, factOf, is, valuesOf, type Schemas } from './schemas.js';

export interface EventKind {
  /** Empty where any name may come. */
  name: string;
  /** Of the JSON in `data`. Without it, the data is text. */
  json: JsonSchema | undefined;
}

export interface Events {
  /** The events have no names, and so each is its data alone. */
  bare: boolean;
  /** The server tells a client that asks when it ends a stream only to shut down. */
  announcesRestart: boolean;
  kinds: EventKind[];
}

/** What a stream sends. `mark` is the response's `x-events`. */
export function eventsOf(schemas: Schemas, media: MediaType<JsonSchema>, mark: unknown): Events {
  const item: unknown = Reflect.get(media, 'itemSchema') ?? media['x-itemSchema'];
  const schema = asSchema(item ?? media.schema);
  const variants = schemas.variantsOf(schema);
  const announcesRestart = mark !== undefined;
  const isFramed =
    item !== undefined ||
    (mark ? mark === 'named' : variants.every((variant) => schemas.at(variant, ['event'])));
  if (!isFramed) {
    const bare = announcesRestart || variants.every((variant) => is(variant, 'object'));
    return { bare, announcesRestart, kinds: [{ name: '', json: bare ? schema : undefined }] };
  }
  const kinds = variants.flatMap((variant) => {
    const [event, data] = ['event', 'data'].map((field) => schemas.at(variant, [field]));
    const parts = schemas.partsOf(data ?? {});
    const isText = !announcesRestart && (!data || is(parts, 'string'));
    const embedded = factOf(parts, (part) => part.contentSchema);
    const json = embedded !== undefined && (item || isText) ? asSchema(embedded) : data;
    const names = (event && factOf(schemas.partsOf(event), valuesOf)) ?? [''];
    return names.map((name) => ({ name: `${name}`, json: isText && !embedded ? undefined : json }));
  });
  const bare = variants.every((variant) => !schemas.at(variant, ['event']));
  return { bare: bare || mark === 'data', announcesRestart, kinds };
}

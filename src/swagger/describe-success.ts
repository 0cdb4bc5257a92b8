import type { RouteRecord } from '../declaration/record.js';
import { JSON_TYPE } from '../http/media-type.js';
import { eventStream } from '../openapi/event-streams.js';
import { ENVELOPE, META_HEADERS } from '../openapi/marks.js';
import type { ResponseObject } from '../openapi/types.js';
import type { Envelope } from '../response/envelope.js';
import type { Declared } from '../response/output.js';
import { PAGE_META_SCHEMA } from '../response/page-meta.js';
import { followPointer } from '../schema/hoist.js';
import { mapSchema } from '../schema/map-schema.js';
import { FILE_SCHEMA, type JsonSchema, type Schema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';
import type { Components } from './components.js';

type Response = ResponseObject<JsonSchema>;

const ANY_RESULT: JsonSchema = {};

function pageHeaders({ metaHeaders = {} }: Envelope): Response {
  const fields = PAGE_META_SCHEMA.properties!;
  const listed = Object.entries(metaHeaders).filter(([field]) => field in fields);
  if (listed.length === 0) return {};
  const headers = Object.fromEntries(
    listed.map(([field, header]) => {
      // A header whose value would be null is left out.
      const types = [fields[field]!.type].flat();
      return [header, { required: types.length === 1, schema: { type: types[0] } }];
    }),
  );
  return { headers, [META_HEADERS]: Object.fromEntries(listed) };
}

/** A default fills an absent result in. Where only a refinement knows, the wider claim is true. */
function mayBeAbsent(schema: Schema): boolean {
  if (!schema.optional) return false;
  try {
    const checked = schema.encode(undefined);
    if (!(checked instanceof Promise)) return !checked.issues && checked.value === undefined;
    checked.catch(() => {});
    return true;
  } catch {
    return false;
  }
}

/** The schema of a value that the API sends. */
export function publishResult(schema: Schema, components: Components, where: string): JsonSchema {
  const json = components.use(schema.describe('response'), 'response', where);
  // JSON has no `undefined`, so an absent result goes out as null.
  if (schema.shape('response').kind === 'never') return { type: 'null' };
  return mayBeAbsent(schema) ? { anyOf: [json, { type: 'null' }] } : json;
}

/** An envelope is given the meta's own schema, to read or to rename. A reference then takes its place. */
function pageSchema(envelope: Envelope, list: JsonSchema, components: Components): JsonSchema {
  const page = envelope.successSchema(list, PAGE_META_SCHEMA);
  const pointer = (page[ENVELOPE] as { meta?: string } | undefined)?.meta;
  const meta = pointer ? followPointer(page, `#/properties${pointer}`) : PAGE_META_SCHEMA;
  return mapSchema(
    page,
    (node) => node,
    (node) => {
      if (node === meta) return components.share('PageMeta', meta as JsonSchema);
      // A reference gets its final name later, and so must not be copied.
      return isObject(node) && (node === list || '$ref' in node) ? node : undefined;
    },
  );
}

function describeEvents(
  events: Schema | ReadonlyMap<string, Schema>,
  publish: (schema: Schema) => JsonSchema,
): Response {
  if ('describe' in events) return eventStream(publish(events));
  return eventStream(new Map([...events].map(([name, data]) => [name, publish(data)])));
}

/** The responses that a route declares. Those below 300 are inside its envelope. */
export function describeSuccesses(
  { output, envelope }: RouteRecord,
  components: Components,
  where: string,
): Record<string, Response> {
  const publish = (schema: Schema): JsonSchema => publishResult(schema, components, where);
  const json = (schema: JsonSchema): Response => ({ content: { [JSON_TYPE]: { schema } } });
  const wrapped = (result: JsonSchema): Response => json(envelope.successSchema(result));

  function describe(declared: Declared): Response {
    if (declared.kind === 'empty') return {};
    if (declared.kind === 'download') {
      const types =
        declared.mediaTypes.length > 0 ? declared.mediaTypes : ['application/octet-stream', '*/*'];
      return { content: Object.fromEntries(types.map((type) => [type, { schema: FILE_SCHEMA }])) };
    }
    if (declared.kind === 'unchecked') return wrapped(ANY_RESULT);
    if (declared.kind === 'value')
      return (declared.lenient === false ? json : wrapped)(publish(declared.schema));
    const list = { type: 'array', items: publish(declared.schema) };
    return { ...pageHeaders(envelope), ...json(pageSchema(envelope, list, components)) };
  }

  const { status, responses, events } = output;
  if (events) return { 200: describeEvents(events, publish) };
  if (responses)
    return Object.fromEntries([...responses].map(([code, declared]) => [code, describe(declared)]));
  return { [status]: status === 204 || status === 205 ? {} : wrapped(ANY_RESULT) };
}

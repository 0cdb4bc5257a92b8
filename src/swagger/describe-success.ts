import type { RouteRecord } from '../declaration/record.js';
import { JSON_TYPE } from '../http/media-type.js';
import type { Header, ResponseObject } from '../openapi/types.js';
import type { Envelope } from '../response/envelope.js';
import type { Declared } from '../response/output.js';
import { PAGE_META_SCHEMA } from '../response/page-meta.js';
import { FILE_SCHEMA, type JsonSchema, type Schema } from '../schema/types.js';
import type { Components } from './components.js';

type Response = ResponseObject<JsonSchema>;

const ANY_RESULT: JsonSchema = {};

function pageHeaders({ metaHeaders = {} }: Envelope): Record<string, Header<JsonSchema>> {
  const fields = PAGE_META_SCHEMA.properties!;
  const listed = Object.entries(metaHeaders).filter(([field]) => field in fields);
  return Object.fromEntries(
    listed.map(([field, header]) => {
      // A header whose value would be null is left out.
      const types = [fields[field]!.type].flat();
      return [header, { required: types.length === 1, schema: { type: types[0] } }];
    }),
  );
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

/** The success responses of a route, inside its envelope. */
export function describeSuccesses(
  { output, envelope }: RouteRecord,
  components: Components,
  where: string,
): Record<string, Response> {
  const publish = (schema: Schema): JsonSchema => {
    const json = components.use(schema.describe('response'), 'response', where);
    // JSON has no `undefined`, so an absent result goes out as null.
    if (schema.shape('response').kind === 'never') return { type: 'null' };
    return mayBeAbsent(schema) ? { anyOf: [json, { type: 'null' }] } : json;
  };
  const wrapped = (result: JsonSchema, meta?: JsonSchema): Response => ({
    content: { [JSON_TYPE]: { schema: envelope.successSchema(result, meta) } },
  });

  function describe(declared: Declared): Response {
    if (declared.kind === 'empty') return {};
    if (declared.kind === 'download') {
      const types =
        declared.mediaTypes.length > 0 ? declared.mediaTypes : ['application/octet-stream', '*/*'];
      return { content: Object.fromEntries(types.map((type) => [type, { schema: FILE_SCHEMA }])) };
    }
    if (declared.kind === 'value') return wrapped(publish(declared.schema));
    const headers = pageHeaders(envelope);
    const page = wrapped({ type: 'array', items: publish(declared.schema) }, PAGE_META_SCHEMA);
    return Object.keys(headers).length > 0 ? { headers, ...page } : page;
  }

  const { status, responses, events } = output;
  if (events) {
    const description =
      'A stream of server-sent events. The schema is that of the JSON in each `data` field.';
    return { 200: { description, content: { 'text/event-stream': { schema: publish(events) } } } };
  }
  if (responses)
    return Object.fromEntries([...responses].map(([code, declared]) => [code, describe(declared)]));
  return { [status]: status === 204 || status === 205 ? {} : wrapped(ANY_RESULT) };
}

import { JSON_TYPE } from '../http/media-type.js';
import type { JsonSchema } from '../schema/types.js';
import type { Plain } from './map-document.js';
import { EVENTS } from './marks.js';
import type { ResponseObject } from './types.js';

// Before 3.2, `schema` describes one event with its data parsed. In 3.2, `itemSchema` describes it
// as it arrives, with its data as text.

const EVENT_STREAM = 'text/event-stream';

type Response = ResponseObject<JsonSchema>;

function eventSchema(data: JsonSchema, name?: string): JsonSchema {
  if (name === undefined) return { type: 'object', properties: { data }, required: ['data'] };
  return {
    title: name,
    type: 'object',
    properties: {
      event: { type: 'string', const: name },
      data,
      id: { type: 'string' },
      retry: { type: 'integer', minimum: 0 },
    },
    required: ['event', 'data'],
  };
}

/** The response of a stream of bare events, or of named ones. */
export function eventStream(events: JsonSchema | Map<string, JsonSchema>): Response {
  const isNamed = events instanceof Map;
  const schema = isNamed
    ? { oneOf: [...events].map(([name, data]) => eventSchema(data, name)) }
    : events;
  return {
    description: `A stream of server-sent events, ${isNamed ? 'each with a name, and ' : ''}with JSON in each \`data\` field.`,
    content: { [EVENT_STREAM]: { schema } },
    [EVENTS]: isNamed ? 'named' : 'data',
  };
}

/** Changes the data of each named event. Nothing, if the schema is not one of named events. */
function mapNamed(
  schema: JsonSchema,
  change: (data: JsonSchema) => JsonSchema,
): JsonSchema | undefined {
  const events = schema.oneOf as JsonSchema[] | undefined;
  if (!events?.every((event) => event.properties?.data)) return undefined;
  const oneOf = events.map(({ properties, ...event }) => ({
    ...event,
    properties: { ...properties, data: change(properties!.data!) },
  }));
  return { ...schema, oneOf };
}

function moveSchema(
  response: Response,
  from: string,
  to: string,
  change: (schema: JsonSchema, isNamed: boolean) => JsonSchema | undefined,
): Response {
  const { [from]: schema, ...media } = (response.content?.[EVENT_STREAM] ?? {}) as Plain;
  const moved = response[EVENTS] && schema && change(schema as Plain, response[EVENTS] === 'named');
  if (!moved) return response;
  return {
    ...response,
    content: { ...response.content, [EVENT_STREAM]: { [to]: moved, ...media } },
  };
}

/** A response as 3.2 has it. */
export function withItemSchema(response: Response): Response {
  const asText = (contentSchema: JsonSchema): JsonSchema => ({
    type: 'string',
    contentMediaType: JSON_TYPE,
    contentSchema,
  });
  return moveSchema(response, 'schema', 'itemSchema', (schema, isNamed) =>
    isNamed ? mapNamed(schema, asText) : eventSchema(asText(schema)),
  );
}

/** The reverse. */
export function withoutItemSchema(response: Response): Response {
  const parsed = (data?: JsonSchema): JsonSchema => data?.contentSchema as JsonSchema;
  return moveSchema(response, 'itemSchema', 'schema', (item, isNamed) =>
    isNamed ? mapNamed(item, parsed) : parsed(item.properties?.data),
  );
}

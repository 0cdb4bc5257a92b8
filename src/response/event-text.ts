import type { Schema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';
import { encodeOrThrow, ResponseMismatch } from './check-result.js';
import { toJsonText } from './json-text.js';
import type { Output } from './output.js';

/** A line break would start another field, and a client ignores an id that holds a NUL. */
export function isFieldText(text: string): boolean {
  return !/[\r\n\0]/.test(text);
}

async function dataLine(
  schema: Schema,
  data: unknown,
  output: Output,
  root: string,
): Promise<string> {
  return `data: ${toJsonText(await encodeOrThrow(schema, data, output, root)) ?? 'null'}\n\n`;
}

/** What a generator yields, checked, stripped and written as one server-sent event. */
export async function eventText(output: Output, yielded: unknown): Promise<string> {
  const events = output.events!;
  if ('encode' in events) return dataLine(events, yielded, output, 'event');

  const { event, data, id, retry } = isObject(yielded) ? yielded : ({} as Record<string, unknown>);
  const schema = events.get(event as string);
  if (!schema) {
    const names = [...events.keys()].join(', ');
    throw new ResponseMismatch(output, `yield { event, data }, where event is one of ${names}`);
  }
  let fields = `event: ${event}\n`;
  if (id !== undefined && id !== null) {
    if (!['string', 'number', 'bigint'].includes(typeof id) || !isFieldText(`${id}`))
      throw new ResponseMismatch(output, 'event.id: expected a number, or text on one line');
    fields += `id: ${id}\n`;
  }
  if (retry !== undefined && retry !== null) {
    if (!Number.isSafeInteger(retry) || (retry as number) < 0)
      throw new ResponseMismatch(output, 'event.retry: expected a whole number of milliseconds');
    fields += `retry: ${retry}\n`;
  }
  return fields + (await dataLine(schema, data, output, 'event.data'));
}

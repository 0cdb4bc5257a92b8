import { JSON_TYPE } from '../../http/media-type.js';
import { EVENTS } from '../../openapi/marks.js';
import type { MediaType, ResponseObject } from '../../openapi/types.js';
import type { JsonSchema } from '../../schema/types.js';
import { carriesJson } from '../mount/responses.js';
import { writtenExamples, type Chosen, type Examples } from './examples.js';
import type { Preference } from './prefer.js';
import { toXml } from './xml.js';

export interface MockBody extends Pick<Chosen, 'misfit'> {
  type: string;
  bytes: Buffer;
}

function asText(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

function eventText({ event, id, data }: Record<string, unknown>): string {
  const fields = Object.entries({ event, id, data }).filter(([, value]) => value !== undefined);
  const lines = fields.flatMap(([name, value]) =>
    asText(value)
      .split(/\r\n?|\n/)
      .map((line) => `${name}: ${line}\n`),
  );
  return `${lines.join('')}\n`;
}

function textFor(
  type: string,
  response: ResponseObject<JsonSchema>,
  examples: Examples,
  preference: Preference,
): string {
  const media: MediaType<JsonSchema> = response.content![type]!;
  const item = media['x-itemSchema'] as JsonSchema | undefined;
  const all = writtenExamples(media);
  const usual = preference.dynamic
    ? undefined
    : [...all.values()].find((each) => typeof each === 'string');
  const written = preference.example === undefined ? usual : all.get(preference.example);
  if (typeof written === 'string') return written;
  const described = item ? { schema: item } : media;
  const value =
    described.schema || all.size > 0 ? examples.choose(described, preference).value : '';
  if (type.includes('event-stream'))
    return eventText(item || response[EVENTS] === 'named' ? Object(value) : { data: value });
  if (item) return `${type.includes('json-seq') ? '\x1e' : ''}${JSON.stringify(value)}\n`;
  const isMarkup = typeof value === 'string' && /^(<|$)/.test(value);
  return /[/+]xml\b/.test(type) && !isMarkup
    ? toXml(examples.shapeOf(media), value)
    : asText(value);
}

/** What a mock sends under one of a response's media types. Nothing, if no value can be made. */
export function mockBody(
  type: string,
  response: ResponseObject<JsonSchema>,
  examples: Examples,
  preference: Preference,
): MockBody | undefined {
  const media = response.content![type]!;
  const isExact = /^[\w.+-]+\/[\w.+-]+(\s*;[ -~]*)?$/.test(type);
  if (!carriesJson(type, media)) {
    const bytes = Buffer.from(textFor(type, response, examples, preference));
    return { type: isExact ? type : 'application/octet-stream', bytes };
  }
  const { value, ...rest } = examples.choose(media, preference);
  if (value === undefined) return undefined;
  return { ...rest, type: isExact ? type : JSON_TYPE, bytes: Buffer.from(JSON.stringify(value)) };
}

import { NotImplementedError } from '../../errors/classes.js';
import { JSON_TYPE } from '../../http/media-type.js';
import type { MediaType, Operation, ResponseObject } from '../../openapi/types.js';
import type { Handler } from '../../router/run-handler.js';
import { mapValues } from '../../schema/map-schema.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';
import { writtenExamples, type Examples } from './examples.js';
import { carriesJson } from './responses.js';

function bodyFor(
  type: string,
  media: MediaType<JsonSchema>,
  examples: Examples,
): { json: unknown } | { text: string } | undefined {
  if (carriesJson(type, media)) {
    const found = examples.fitting(media);
    return found && { json: found.value };
  }
  const text = writtenExamples(media).find((value) => typeof value === 'string');
  const made =
    text ?? (type.includes('xml') && media.schema ? examples.xml(media.schema) : undefined);
  const value = made ?? (media.schema && examples.fitting(media)?.value) ?? '';
  const written = isObject(value) || Array.isArray(value) ? JSON.stringify(value) : `${value}`;
  return {
    text: type.includes('event-stream') && text === undefined ? `data: ${written}\n\n` : written,
  };
}

/** A success if there is one, else the first answer that is described. */
function chooseResponse({ responses }: Operation): [number, ResponseObject<JsonSchema>] {
  const keys = Object.keys(responses);
  const key =
    keys.find((each) => each.startsWith('2')) ??
    keys.find((each) => each === 'default') ??
    keys.find((each) => !each.startsWith('1'));
  return key === undefined ? [200, {}] : [Number(key.replace('XX', '00')) || 200, responses[key]!];
}

/** Answers an operation from its examples or its schema. */
export function mockHandler(operation: Operation, label: string, examples: Examples): Handler {
  const [status, { content = {}, headers = {} }] = chooseResponse(operation);
  const types = Object.keys(content).sort(
    (a, b) => Number(carriesJson(b, content[b]!)) - Number(carriesJson(a, content[a]!)),
  );
  const bodies = mapValues(content, (media, type) => once(() => bodyFor(type, media, examples)));
  const headerValues = once(() =>
    Object.entries(headers)
      // These describe the bytes, which are the server's to describe.
      .filter(
        ([name]) =>
          /^[\w-]+$/.test(name) &&
          !/^(content-(type|length|encoding)|transfer-encoding|connection)$/i.test(name),
      )
      .map(
        ([name, header]) =>
          [
            name,
            [examples.fitting({ schema: { type: 'string' }, ...header })?.value ?? []]
              .flat()
              .join(),
          ] as const,
      )
      .filter(([, value]) => /^[ -~]+$/.test(value)),
  );

  return function mock(req, res) {
    const type = (types.length > 1 && req.accepts(types)) || types[0];
    const body = type === undefined ? undefined : bodies[type]!();
    if (type !== undefined && !body) {
      throw new NotImplementedError(
        `No value could be made that fits the response of ${label}. Give it an example`,
      );
    }
    res.status(status);
    for (const [name, value] of headerValues()) res.setHeader(name, value);
    if (!body) return void res.end();
    const exact = type!.includes('*')
      ? 'json' in body
        ? JSON_TYPE
        : 'application/octet-stream'
      : type!;
    res
      .type(exact.includes('/') ? exact : 'bin')
      .send(Buffer.from('json' in body ? JSON.stringify(body.json) : body.text));
  };
}

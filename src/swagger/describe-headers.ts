import type { RouteRecord } from '../declaration/record.js';
import type { ResponseObject } from '../openapi/types.js';
import { coversStatus } from '../response/check-headers.js';
import type { JsonSchema } from '../schema/types.js';
import type { Components } from './components.js';
import { parametersOf } from './describe-input.js';

type Response = ResponseObject<JsonSchema>;
type Headers = NonNullable<Response['headers']>;

const REDIRECTS = ['301', '302', '303', '307', '308'];

const MEANINGS: Record<string, string> = {
  Deprecation: 'When this operation was deprecated, in seconds since 1970.',
  Sunset: 'When this operation is to stop answering.',
  Link: 'Where to read about the deprecation.',
};

/** Adds the headers that a route declares to the responses that have them. */
export function withHeaders(
  responses: Record<string, Response>,
  { output, deprecation }: RouteRecord,
  components: Components,
  where: string,
): Record<string, Response> {
  const parameters = output.headers
    ? parametersOf('header', output.headers.schema, components, where)
    : [];
  const declared: Headers = Object.fromEntries(
    parameters.map(({ name, in: _location, ...header }) => [name, header]),
  );
  const deprecated: Headers = Object.fromEntries(
    Object.entries(deprecation?.headers ?? {}).map(([name, example]) => [
      name,
      { description: MEANINGS[name], required: true, schema: { type: 'string' }, example },
    ]),
  );
  const location: Headers = { Location: { schema: { type: 'string', format: 'uri-reference' } } };
  return Object.fromEntries(
    Object.entries(responses).map(([status, response]) => {
      const headers = {
        ...(REDIRECTS.includes(status) && location),
        ...deprecated,
        ...response.headers,
        ...(coversStatus(output, Number(status)) && declared),
      };
      return [status, Object.keys(headers).length > 0 ? { ...response, headers } : response];
    }),
  );
}

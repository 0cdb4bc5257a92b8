import { expect } from 'vitest';
import { toVersion } from '../../src/openapi/versions.js';
import { judgeBy } from '../support/conformance.js';
import { responseOf } from '../support/openapi.js';

/** Headers that HTTP or the whole server gives, and so no operation has to describe. */
const OF_THE_SERVER = [
  /^(date|connection|keep-alive|transfer-encoding|content-(type|length)|etag|vary|cache-control)$/,
  /^(www-authenticate|accept|retry-after|x-request-id|x-ratelimit-\w+|x-accel-buffering)$/,
  // Helmet's.
  /^(content-security-policy|strict-transport-security|referrer-policy|origin-agent-cluster)$/,
  /^(cross-origin-\w+-policy|x-(content-type|download|frame)-options|x-xss-protection)$/,
  /^(x-dns-prefetch-control|x-permitted-cross-domain-policies)$/,
];

/** As `GET /events/{eventId}`, with its operation. Of two templates, the more literal wins. */
export function operationAt(document, method: string, pathname: string) {
  const path = Object.keys(document.paths)
    .sort((a, b) => a.split('{').length - b.split('{').length)
    .find((template) => new RegExp(`^${template.replace(/\{.+?\}/g, '[^/]+')}$`).test(pathname));
  const operation = document.paths[path]?.[method.toLowerCase()];
  expect(operation, `${method} ${pathname}`).toBeDefined();
  return { name: `${method} ${path}`, operation };
}

/** Passes a stream on, and fails it at the first event that `check` throws for. */
function checkingEvents(response: Response, check) {
  let rest = '';
  const checker = new TransformStream({
    transform(text, controller) {
      const blocks = (rest + text).split('\n\n');
      rest = blocks.pop();
      for (const block of blocks) {
        const { data, ...fields } = Object.fromEntries(
          [...block.matchAll(/^(\w+): (.*)$/gm)].map(([, name, value]) => [name, value]),
        );
        if (data) check({ ...fields, data: JSON.parse(data) });
      }
      controller.enqueue(text);
    },
  });
  const text = response.body.pipeThrough(new TextDecoderStream()).pipeThrough(checker);
  return new Response(text.pipeThrough(new TextEncoderStream()), response);
}

function judgeOf(document) {
  const { faultsOf } = judgeBy(document);

  return async (request: Request, response: Response) => {
    const { name, operation } = operationAt(
      document,
      request.method,
      new URL(request.url).pathname,
    );
    const label = `${name} ${response.status} in ${document.openapi}`;
    const expectFit = (schema, value) => expect(faultsOf(schema, value), label).toEqual([]);
    const described = responseOf(document, operation, response.status);
    expect(described, label).toBeDefined();

    const unlisted = new Headers(response.headers);
    for (const [header, { required, schema }] of Object.entries<any>(described.headers ?? {})) {
      const text = response.headers.get(header);
      if (required) expect(text, `${label}: ${header}`).not.toBeNull();
      if (text !== null) expectFit(schema, schema.type === 'string' ? text : JSON.parse(text));
      unlisted.delete(header);
    }
    const isOwn = (header) => !OF_THE_SERVER.some((pattern) => pattern.test(header));
    expect([...unlisted.keys()].filter(isOwn), `${label}: headers not described`).toEqual([]);

    const type = response.headers.get('content-type')?.split(';')[0];
    expect(described.content ? Object.keys(described.content) : [undefined], label).toContain(type);
    const schema = described.content?.[type].schema;
    if (type === 'text/event-stream')
      return checkingEvents(response, (event) => expectFit(schema, event));
    if (type === 'application/json') expectFit(schema, await response.clone().json());
    if (!type) expect(await response.clone().text(), label).toBe('');
    return response;
  };
}

/**
 * A `fetch` that fails the test when an answer's status, headers, body or events are not as the
 * document describes them, in OpenAPI 3.1 or in 3.0. Ajv judges, and none of the toolkit's checks.
 */
export function documentedFetch(document, send = fetch) {
  const judges = [document, toVersion(document, '3.0')].map(judgeOf);
  return async (request: Request) => {
    let response = await send(request);
    for (const judge of judges) response = await judge(request, response);
    return response;
  };
}

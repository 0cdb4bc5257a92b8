import {
  ApiError,
  ConflictError,
  DuplicateError,
  envelopes,
  NotFoundError,
  paginated,
  SWG,
} from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';
import { documentOf, follow, responseOf } from '../support/openapi.js';

const JSON_TYPE = 'application/json';
const Name = z.string();
const name = { type: 'string' };

async function responsesOf(route) {
  const document = await documentOf(oneRoute(route, () => {}).app);
  const operation = document.paths['/thing'][route.method ?? 'get'];
  const statuses = Object.keys(operation.responses);
  return Object.fromEntries(
    statuses.map((status) => [status, responseOf(document, operation, status)]),
  );
}

describe('successes', () => {
  it('are shown inside the envelope, under each declared status and no other', async () => {
    const responses = await responsesOf({ response: { 201: Name, 204: z.void() } });
    expect(Object.keys(responses).filter((status) => status < '300')).toEqual(['201', '204']);
    expect(responses[201].content[JSON_TYPE].schema).toMatchObject({
      properties: { status: { const: 'ok' }, result: name },
      required: ['status', 'result'],
    });
    expect(responses[204]).toEqual({ description: expect.any(String) });
  });

  it('show a page as a list with its meta, in the body or in headers', async () => {
    const { properties, required } = (await responsesOf({ response: paginated(Name) }))[200]
      .content[JSON_TYPE].schema;
    expect([properties.result, required]).toEqual([
      { type: 'array', items: name },
      ['status', 'result', 'meta'],
    ]);
    const document = await documentOf(oneRoute({ response: paginated(Name) }, () => {}).app);
    expect(follow(document, properties.meta.$ref).required).toContain('totalDocs');
    const { headers } = (
      await responsesOf({ response: paginated(Name), envelope: envelopes.bare() })
    )[200];
    expect(headers['X-Total-Count']).toEqual({ required: true, schema: { type: 'integer' } });
    expect(headers['X-Next-Page'].required).toBe(false);
  });

  it.each([
    [z.file().mime(['image/png', 'image/gif']), ['image/png', 'image/gif']],
    [z.file(), ['application/octet-stream', '*/*']],
  ])('show a download as bytes of its types', async (response, types) => {
    const bytes = { schema: { type: 'string', format: 'binary' } };
    expect((await responsesOf({ response }))[200].content).toEqual(
      Object.fromEntries(types.map((type) => [type, bytes])),
    );
  });

  it('show a stream by the schema of one event', async () => {
    expect((await responsesOf({ events: Name }))[200].content).toEqual({
      'text/event-stream': { schema: name },
    });
  });

  it('keep their derived schema under a hand-written description, and yield to a hand-written one', async () => {
    const written = { 200: { description: 'Its name' }, 202: SWG.jsonSchema(Name) };
    const responses = await responsesOf({
      response: { 200: Name, 202: Name },
      oapi: { responses: written },
    });
    expect(responses[200].description).toBe('Its name');
    expect(responses[200].content[JSON_TYPE].schema.properties.result).toEqual(name);
    expect(responses[202].content[JSON_TYPE].schema).toEqual(name);
  });

  it("follow each route's own envelope", async () => {
    const { addRoute, build } = createKit({ envelope: envelopes.flagged() });
    addRoute({ method: 'get', path: '/flagged', response: Name }, () => '');
    addRoute(
      { method: 'get', path: '/bare', response: Name, envelope: envelopes.bare() },
      () => '',
    );
    addRoute({ method: 'get', path: '/standard', envelope: envelopes.standard() }, () => '');
    const document = await documentOf(build());
    const [flagged, bare, standard] = ['/flagged', '/bare', '/standard'].map(
      (path) => document.paths[path].get.responses,
    );
    const failure = (responses, type = JSON_TYPE) =>
      follow(
        document,
        responseOf(document, { responses }, 500).content[type].schema.anyOf.at(-1).$ref,
      ).required;
    expect(flagged[200].content[JSON_TYPE].schema.properties.data).toEqual(name);
    expect(bare[200].content[JSON_TYPE].schema).toEqual(name);
    expect(failure(flagged)).toContain('success');
    expect(failure(bare, 'application/problem+json')).toContain('title');
    expect(failure(standard)).toContain('errorCode');
  });
});

describe('errors', () => {
  it.each([
    ['a bare GET', {}, [400, 500, 503]],
    ['a route with no deadline', { limits: { handlerMs: false } }, [400, 500]],
    ['a body', { method: 'post', body: Name }, [400, 413, 415, 500, 503]],
    ['a stream left unread', { method: 'post', body: false }, [400, 500, 503]],
    ['its own', { errors: [NotFoundError] }, [400, 404, 500, 503]],
  ])('are those that apply to %s', async (_name, route, statuses) => {
    expect(Object.keys(await responsesOf(route)).map(Number)).toEqual([200, ...statuses]);
  });

  it('name the codes of an upload only where there is one', async () => {
    const codesFor = async (field) =>
      (await responsesOf({ method: 'post', body: z.object({ field }) }))[400].description;
    expect(await codesFor(z.file())).toMatch(
      /SCHEMA_VALIDATION_ERROR.*FILE_TOO_BIG.*INVALID_FILE_TYPE/,
    );
    expect(await codesFor(Name)).not.toContain('FILE');
  });

  it('gather the codes of one status, each with an example', async () => {
    const { description, content } = (
      await responsesOf({ errors: [DuplicateError, ConflictError] })
    )[409];
    expect(description).toBe('Conflict: `DUPLICATE_ENTRY`, `CONFLICT`');
    expect(content[JSON_TYPE].examples.CONFLICT.value).toMatchObject({
      status: 'error',
      errorCode: 'CONFLICT',
    });
  });

  it("may be the user's classes, whatever arguments they take, or instances", async () => {
    class SoldOut extends ApiError {
      constructor(sku) {
        super(`${sku} is sold out`, 409, 'SOLD_OUT');
      }
    }
    class Unpaid extends ApiError {
      constructor({ id }, items) {
        super(`Order ${id} lacks ${items.join()}`, 402, 'UNPAID');
      }
    }
    const responses = await responsesOf({
      errors: [SoldOut, Unpaid, new ApiError('Odd', 499, 'ODD')],
    });
    expect([402, 409, 499].map((status) => responses[status].description)).toEqual([
      'Payment Required: `UNPAID`',
      'Conflict: `SOLD_OUT`',
      'Error: `ODD`',
    ]);
    expect(JSON.stringify(responses)).not.toContain('undefined');
  });

  it('have no examples from an envelope that works only inside a request', async () => {
    const envelope = { ...envelopes.standard(), failure: () => JSON.parse('{') };
    expect((await responsesOf({ envelope }))[500].content[JSON_TYPE].examples).toBeUndefined();
  });
});

import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import request from 'supertest';
import { expect } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf, responseOf } from '../support/openapi.js';

/** Has Ajv, which shares no code with the validators, judge a value by a schema of a document. */
export function faultsBy(document, schema, value) {
  const ajv = addFormats.default(
    new Ajv.default({ strict: false, logger: false, meta: false, validateSchema: false }),
  );
  const validate = ajv.compile({ ...schema, components: document.components });
  return validate(value) ? [] : validate.errors;
}

export const jsonSchemaIn = ({ content }) => content['application/json'].schema;

/** The reply of a route that returns `value`. A success must fit the route's document. */
export async function replyWith(response, value) {
  const { addRoute, build, logs } = createKit();
  addRoute({ method: 'get', path: '/', response }, () => value);
  const app = build();
  const { status, body } = await request(app).get('/');
  const document = await documentOf(app);
  const schema = jsonSchemaIn(responseOf(document, document.paths['/'].get, status));
  expect(faultsBy(document, schema, body)).toEqual([]);
  return { status, result: body.result, log: logs.error.join() };
}

/** What the document says of a route, with the schemas of its body and its result at hand. */
export async function described(route) {
  const { addRoute, build } = createKit();
  addRoute({ method: 'post', path: '/', ...route }, () => null);
  const document = await documentOf(build());
  const [operation]: any[] = Object.values(document.paths).map(({ post }) => post);
  const { parameters, requestBody, responses } = operation;
  const [body]: any[] = Object.values(requestBody?.content ?? {});
  const result = route.response && jsonSchemaIn(responses[200]).properties.result;
  const components = document.components.schemas;
  return { document, components, parameters, requestBody, body: body?.schema, result };
}

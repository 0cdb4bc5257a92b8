import { declareOapi } from '../declaration/declare-oapi.js';
import { JSON_TYPE } from '../http/media-type.js';
import type { OapiBlock, RequestBody, SchemaInput } from '../openapi/types.js';
import { mapValues } from '../schema/map-schema.js';
import { isSchemaLike, toSchema } from '../schema/to-schema.js';
import { checkKeys, checkOption, isObject } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { summaryOf } from './summary.js';

/** A call that the API makes: a POST of JSON, with no envelope. */
export interface Webhook {
  body: SchemaInput;
  oapi?: Omit<OapiBlock, 'pathParameters' | 'pathOverride' | 'hidden' | 'responses'> & {
    responses?: Record<
      string | number,
      Exclude<NonNullable<OapiBlock['responses']>[string], false>
    >;
  };
}

function describeWebhook(webhook: Webhook, name: string): object {
  const where = `withWebhooks({ ${name} })`;
  checkKeys(webhook, ['body', 'oapi'], where);
  const { body } = webhook;
  checkOption(isSchemaLike(body) || isObject(body), where, 'body', 'a Zod schema or a JSON Schema');
  if (isSchemaLike(body) && toSchema(body, where, 'body').oneWay) {
    const problem = 'body holds a one-way transform. Give the schema of what is sent.';
    throw new StartupError('RESPONSE_TRANSFORM', where, problem);
  }
  const { requestBody = {}, ...written } = declareOapi(webhook.oapi, where);
  const { content, ...about } = requestBody as RequestBody;
  const post = {
    summary: summaryOf(name),
    // The document's default is what the API asks of its callers, and not what it brings to a call.
    security: [],
    responses: { 200: { description: 'The call was received.' } },
    ...written,
    requestBody: {
      required: true,
      ...about,
      content: { ...content, [JSON_TYPE]: { schema: body, ...content?.[JSON_TYPE] } },
    },
  };
  return { post };
}

/** The `webhooks` of a document. */
export function describeWebhooks(webhooks: Record<string, Webhook>): Record<string, object> {
  const expected = 'webhooks by name, as { orderPaid: { body: Order } }';
  checkOption(isObject(webhooks), 'withWebhooks()', 'the argument', expected);
  return mapValues(webhooks, describeWebhook);
}

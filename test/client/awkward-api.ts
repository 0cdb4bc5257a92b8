import { json, object, ref, replying, spec } from '../support/spec.js';

const text = { type: 'string' };
/** Text that would be code, or a word to the compiler, if it were written as it is. */
export const TRAP = `*/ globalThis.escaped = 1; /*\u2028'; globalThis.escaped = 1; '\${1}\`\\\u202e\n@ts-expect-error`;
const trapped = { title: TRAP, description: TRAP, default: TRAP };

const GLOBALS = [
  'Error',
  'Response',
  'Date',
  'Promise',
  'Array',
  'Blob',
  'Result',
  'Client',
  'API',
];
const KEYWORDS = ['string', 'default', '1st', 'a-b', 'AB', '__proto__', 'constructor'];

/** A file whose names, texts and schemas are as awkward for a generator as they can be. */
export const AWKWARD = spec(
  {
    [`/${TRAP.replace(/[{}\n]/g, '')}`]: {
      post: {
        operationId: TRAP,
        summary: TRAP,
        deprecated: true,
        security: [{ [TRAP]: [] }],
        parameters: [{ name: TRAP, in: 'query', description: TRAP, schema: { enum: [TRAP] } }],
        requestBody: { description: TRAP, ...json(object({ [TRAP]: { ...text, ...trapped } })) },
        ...replying({ type: 'array', items: { anyOf: GLOBALS.map(ref) } }),
      },
    },
    '/pets': {
      post: {
        operationId: 'new',
        parameters: [
          { name: 'limit', in: 'query', required: true, schema: { type: 'integer', default: 5 } },
          { name: 'Authorization', in: 'header', required: true, schema: text },
          { name: 'session', in: 'cookie', required: true, schema: text },
        ],
        requestBody: { required: true, ...json(ref('Owner')) },
        responses: {
          201: { description: 'Made', ...json(ref('Owner')) },
          409: { description: 'Taken', ...json(object({ by: text }, ['by'])) },
          default: { description: 'Other', ...json(ref('Error')) },
        },
      },
      get: { operationId: 'shapes', ...replying(ref('Shapes')) },
      head: { operationId: 'constructor', ...replying(text) },
    },
  },
  {
    info: { title: TRAP, description: TRAP, version: '1' },
    components: {
      securitySchemes: {
        [TRAP]: { type: 'apiKey', in: 'query', name: `${TRAP}key`, description: TRAP },
        login: { type: 'http', scheme: 'basic' },
        certificate: { type: 'mutualTLS' },
      },
      schemas: {
        ...Object.fromEntries(
          [...GLOBALS, ...KEYWORDS].map((name) => [
            name,
            { ...object({ own: text }, ['own']), description: TRAP },
          ]),
        ),
        Owner: object({ pet: ref('Pet') }, ['pet']),
        Pet: {
          ...object(
            {
              id: { type: 'integer', readOnly: true },
              secret: { ...text, writeOnly: true },
              legs: { type: 'integer', default: 4 },
              kind: text,
            },
            ['id', 'secret', 'legs', 'kind'],
          ),
          oneOf: [ref('Cat'), ref('Dog')],
          discriminator: { propertyName: 'kind', mapping: { cat: ref('Cat').$ref, dog: 'Dog' } },
        },
        Cat: { allOf: [ref('Pet'), object({ lives: { type: 'integer' } }, ['lives'])] },
        Dog: { allOf: [ref('Pet'), object({ bark: text }, ['bark'])] },
        Json: {
          anyOf: [
            text,
            { type: 'array', items: ref('Json') },
            { additionalProperties: ref('Json') },
          ],
        },
        Shapes: object(
          {
            pair: { prefixItems: [text, { type: ['integer', 'null'] }], minItems: 1, items: false },
            counts: { ...object({ total: text }), additionalProperties: { type: 'integer' } },
            flags: {
              type: 'object',
              propertyNames: { enum: ['a', 'b'] },
              additionalProperties: { type: 'boolean' },
            },
            mixed: { enum: [1, null, { a: 1 }, [2]] },
            big: { type: 'string', enum: ['7'], 'x-native': 'bigint' },
            closed: { type: 'object', additionalProperties: false },
            barred: false,
            json: ref('Json'),
          },
          ['pair', 'counts', 'flags', 'big'],
        ),
      },
    },
  },
);

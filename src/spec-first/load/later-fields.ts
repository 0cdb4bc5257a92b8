import { GRAMMAR, type Fields } from '../../openapi/grammar.js';
import { OTHER_METHODS } from '../../openapi/other-methods.js';
import { isObject } from '../../startup/check-options.js';

// What OpenAPI 3.2 adds, and how a 3.1 document says it.

type Plain = Record<string, unknown>;

/** On the one parameter that stands for the whole query string: the media type of that string. */
export const WHOLE_QUERY = 'x-querystring';

/** These have a type to be read by. */
const READ: Readonly<Record<string, Fields>> = {
  document: { $self: 'url' },
  pathItem: { query: 'operation', additionalOperations: 'operation{}' },
  mediaType: { itemSchema: 'schema' },
  example: { dataValue: 'any', serializedValue: 'any' },
};

/** These check nothing, and become `x-` keys. */
const DESCRIBING: Readonly<Record<string, readonly string[]>> = {
  encoding: ['encoding', 'prefixEncoding', 'itemEncoding'],
  flows: ['deviceAuthorization'],
  mediaType: ['description', 'itemSchema', 'prefixEncoding', 'itemEncoding'],
  response: ['summary'],
  securityScheme: ['deprecated', 'oauth2MetadataUrl'],
  server: ['name'],
  tag: ['summary', 'parent', 'kind'],
};

export const GRAMMAR_32: typeof GRAMMAR = Object.fromEntries(
  Object.entries(GRAMMAR).map(([type, fields]) => {
    const describing = (DESCRIBING[type] ?? []).map((field) => [field, 'any']);
    return [type, { ...fields, ...Object.fromEntries(describing), ...READ[type] }];
  }),
);

function wholeQuery({ content, ...parameter }: Plain): Plain {
  const [[type, media] = []] = Object.entries(Object(content));
  const schema = isObject(media) ? media.schema : undefined;
  return { ...parameter, in: 'query', schema: schema ?? {}, [WHOLE_QUERY]: type ?? '' };
}

function withAllMethods({ query, additionalOperations, ...item }: Plain): Plain {
  const others = { ...(query !== undefined && { QUERY: query }), ...Object(additionalOperations) };
  return Object.keys(others).length > 0 ? { ...item, [OTHER_METHODS]: others } : item;
}

/** One object of a 3.2 file, as 3.1 writes it. */
export function lower(type: string, object: Plain): Plain {
  const renamed = DESCRIBING[type] ?? [];
  const own = Object.fromEntries(
    Object.entries(object).map(([key, value]) => [renamed.includes(key) ? `x-${key}` : key, value]),
  );
  if (type === 'parameter' && own.in === 'querystring') return wholeQuery(own);
  if (type === 'parameter' && own.style === 'cookie') return { ...own, style: 'form' };
  if (type === 'response' && object.summary) return { description: `${object.summary}`, ...own };
  if (type === 'pathItem') return withAllMethods(own);
  if (type !== 'example') return own;
  const { dataValue, serializedValue, ...example } = own;
  const value = 'dataValue' in own ? dataValue : serializedValue;
  return value === undefined ? example : { ...example, value };
}

import { http } from '../startup/node-http.js';

// What OpenAPI 3.1 asks of an object whose fields are each right by themselves.

type Plain = Record<string, unknown>;
type Rule = (object: Plain) => string | undefined;

const STYLES = new Map([
  ['path', ['simple', 'label', 'matrix']],
  ['query', ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject']],
  ['header', ['simple']],
  ['cookie', ['form']],
]);

const SCHEME_FIELDS = new Map([
  ['apiKey', ['name', 'in']],
  ['http', ['scheme']],
  ['oauth2', ['flows']],
  ['openIdConnect', ['openIdConnectUrl']],
  ['mutualTLS', []],
]);

const EXCLUSIVE = [
  ['example', 'examples'],
  ['schema', 'content'],
  ['identifier', 'url'],
  ['value', 'externalValue'],
  ['operationId', 'operationRef'],
] as const;

function keysOf(value: unknown): string[] {
  return Object.keys(value ?? {});
}

function choice(object: Plain, field: string, allowed: string[]): string | undefined {
  const value = object[field];
  if (value === undefined || allowed.includes(`${value}`)) return undefined;
  return `has ${field}: "${value}". Use one of: ${allowed.join(', ')}`;
}

function oneMediaType({ content }: Plain): string | undefined {
  return content && keysOf(content).length !== 1
    ? 'must have one media type in content'
    : undefined;
}

const fittingName: Rule = ({ name, in: location }) =>
  location === 'path' && !/^[^{}]+$/.test(`${name}`)
    ? `has the name "${name}". Give the parameter's name, with no braces`
    : undefined;

const statuses: Rule = ({ responses }) => {
  const status = keysOf(responses).find((key) => !/^([1-5](\d\d|XX)|default|x-.*)$/.test(key));
  if (status === undefined) return undefined;
  return `has the response "${status}". Use a status such as 200, a range such as 4XX, or default`;
};

const RULES: Readonly<Record<string, Rule>> = {
  document({ paths }) {
    const path = keysOf(paths).find((key) => !/^(\/|x-)/.test(key));
    return path === undefined ? undefined : `has the path "${path}". Start it with "/"`;
  },
  components(sections) {
    // The names of schemas are mended as they become components.
    const name = Object.entries(sections)
      .flatMap(([section, named]) => (/^(schemas$|x-)/.test(section) ? [] : keysOf(named)))
      .find((key) => !/^[\w.-]+$/.test(key));
    if (name === undefined) return undefined;
    return `has the name "${name}". Use only letters, digits, ".", "_" and "-"`;
  },
  contact: ({ email }) =>
    email === undefined || /^[\w!#$%&'*+/=?^`{|}~.-]+@[a-z\d-]+(\.[a-z\d-]+)+$/i.test(`${email}`)
      ? undefined
      : `has the email "${email}". Give an address such as team@example.com`,
  serverVariable: ({ enum: values }) =>
    values && keysOf(values).length === 0 ? 'has an empty enum. Fill it, or remove it' : undefined,
  securityScheme: (scheme) =>
    SCHEME_FIELDS.get(`${scheme.type}`)?.every((field) => scheme[field])
      ? choice(scheme, 'in', ['header', 'query', 'cookie'])
      : 'is not complete. Make it with SWG.securitySchemes',
  oapi: statuses,
  operation: statuses,
  parameter: (parameter) =>
    fittingName(parameter) ??
    choice(parameter, 'in', [...STYLES.keys()]) ??
    choice(parameter, 'style', STYLES.get(`${parameter.in}`)!) ??
    oneMediaType(parameter),
  header: (header) => choice(header, 'style', STYLES.get('header')!) ?? oneMediaType(header),
  encoding: (encoding) => choice(encoding, 'style', STYLES.get('query')!),
  link: ({ operationId, operationRef }) =>
    (operationId ?? operationRef) === undefined ? 'needs operationId or operationRef' : undefined,
};

export function faultOf(kind: string, object: Plain): string | undefined {
  const both = EXCLUSIVE.find((pair) => pair.every((field) => field in object));
  return both ? `has both ${both.join(' and ')}. Keep one` : RULES[kind]?.(object);
}

function without(object: Plain, fields: readonly string[]): Plain {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !fields.includes(key)));
}

function completeParameter(given: Plain): Plain {
  const parameter = without(
    given,
    given.in === 'query' ? [] : ['allowEmptyValue', 'allowReserved'],
  );
  if (parameter.in === 'path') parameter.required = true;
  if (!parameter.content) return { ...parameter, schema: parameter.schema ?? { type: 'string' } };
  return without(parameter, ['style', 'explode', 'allowReserved', 'example', 'examples']);
}

function completeScheme(scheme: Plain): Plain {
  const own = SCHEME_FIELDS.get(`${scheme.type}`)!;
  const others = [...SCHEME_FIELDS.values()].flat().filter((field) => !own.includes(field));
  const isBearer = scheme.type === 'http' && /^bearer$/i.test(`${scheme.scheme}`);
  return without(scheme, isBearer ? others : [...others, 'bearerFormat']);
}

/**
 * Fills in what OpenAPI requires and a writer may fairly leave out, and drops what means nothing in
 * its place, which OpenAPI 3.0 let pass. `key` is the object's name in its parent.
 */
export function complete(kind: string, object: Plain, key: string): Plain {
  switch (kind) {
    case 'response':
      return { description: http.STATUS_CODES[Number(key)] ?? 'Response', ...object };
    case 'requestBody':
      return { ...object, content: object.content ?? { 'application/json': {} } };
    case 'operation':
      return keysOf(object.responses).every((status) => status.startsWith('x-'))
        ? without(object, ['responses'])
        : object;
    case 'parameter':
    case 'header':
      return completeParameter(object);
    case 'securityScheme':
      return completeScheme(object);
    default:
      return object;
  }
}

import { request } from 'node:http';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { sample } from 'openapi-sampler';
import RandExp from 'randexp';
import { follow } from './openapi.js';

const DELIMITERS = { form: ',', spaceDelimited: '%20', pipeDelimited: '|' };
const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

const isJson = (type) => /[/+]json\b/.test(type);
const isComposite = (value) => typeof value === 'object' && value !== null;
const asText = (value) => (isComposite(value) ? JSON.stringify(value) : String(value));
const escape = (value) => encodeURIComponent(asText(value));

/** Writes a parameter by the table of the OpenAPI specification, apart from the code that reads it. */
export function serialize(parameter, value): string {
  const { name, in: place } = parameter;
  const style = parameter.style ?? (place === 'query' || place === 'cookie' ? 'form' : 'simple');
  const explode = parameter.explode ?? style === 'form';
  const encode = place === 'header' ? asText : escape;
  const key = encodeURIComponent(name);
  if (parameter.content) value = JSON.stringify(value);
  const entries = isComposite(value) && !Array.isArray(value) ? Object.entries(value) : undefined;
  const items = entries
    ? entries.map(
        ([field, item]) =>
          `${encode(field)}${explode ? '=' : (DELIMITERS[style] ?? ',')}${encode(item)}`,
      )
    : [value].flat().map(encode);
  const between = place === 'cookie' ? '; ' : '&';
  if (style === 'simple') return items.join(',');
  if (style === 'label') return `.${items.join(explode ? '.' : ',')}`;
  if (style === 'matrix' && !explode) return `;${key}=${items.join(',')}`;
  if (style === 'matrix')
    return items.map((item) => (entries ? `;${item}` : `;${key}=${item}`)).join('');
  if (style === 'deepObject') return bracketed(key, value).join('&');
  if (!explode) return `${key}=${items.join(DELIMITERS[style])}`;
  return items.map((item) => (entries ? item : `${key}=${item}`)).join(between);
}

function bracketed(key, value): string[] {
  if (!isComposite(value)) return [`${key}=${escape(value)}`];
  return Object.entries(value).flatMap(([field, item]) =>
    bracketed(`${key}[${escape(field)}]`, item),
  );
}

/** A `writeOnly` field is required of requests only, which plain JSON Schema cannot say. */
function forResponses(key, node) {
  if (!Array.isArray(node?.required)) return node;
  return { ...node, required: node.required.filter((name) => !node.properties?.[name]?.writeOnly) };
}

function validators(document, rewrite = (_key, node) => node) {
  const ajv = new Ajv2020({ strict: false, logger: false, unicodeRegExp: false });
  addFormats.default(ajv);
  ajv.addSchema(
    JSON.parse(JSON.stringify({ components: document.components }, rewrite)),
    'document',
  );
  return (schema, value) =>
    ajv.validate(
      JSON.parse(
        JSON.stringify(schema ?? true, rewrite).replaceAll('"$ref":"#', '"$ref":"document#'),
      ),
      value,
    );
}

/** For the formats and patterns that the generator cannot meet. */
function textFor({ format, pattern }) {
  if (format === 'duration') return 'P1D';
  const generator = new RandExp(pattern);
  generator.randInt = (low) => low;
  return generator.gen();
}

function rewritten(node, keepExamples, option) {
  const rewrite = (key, value) => {
    if (!keepExamples && /^(examples?|default)$/.test(key) && !value?.type) return undefined;
    const isHard = typeof value?.pattern === 'string' || value?.format === 'duration';
    if (isHard && !keepExamples) return { const: textFor(value) };
    if (!value?.oneOf?.length) return value;
    const chosen = value.oneOf[option % value.oneOf.length];
    const { propertyName, mapping = {} } = value.discriminator ?? {};
    const tag =
      Object.keys(mapping).find((name) => mapping[name] === chosen.$ref) ??
      chosen.$ref?.split('/').at(-1);
    const pinned = propertyName && tag ? [{ properties: { [propertyName]: { const: tag } } }] : [];
    return { ...value, oneOf: undefined, allOf: [...(value.allOf ?? []), chosen, ...pinned] };
  };
  return JSON.parse(JSON.stringify(node, rewrite));
}

/** A value that Ajv finds valid, so that a refusal is the server's fault and not the generator's. */
function validSample(schema, { components }, fits) {
  const needed = JSON.stringify(schema).includes('$ref') ? { components } : {};
  for (const [keepExamples, option] of [
    [true, 0],
    [false, 0],
    [false, 1],
  ]) {
    const [source, root] = rewritten([schema, needed], keepExamples, option);
    for (const skipNonRequired of [false, true]) {
      const value = sample(source, { quiet: true, enablePatterns: true, skipNonRequired }, root);
      if (fits(schema, value)) return value;
    }
  }
  return undefined;
}

async function encodeBody(type, schema, value, document) {
  if (isJson(type)) return { type, bytes: JSON.stringify(value) };
  if (type === 'application/x-www-form-urlencoded') {
    return {
      type,
      bytes: Object.entries(value)
        .flatMap(([name, item]) =>
          isComposite(item) && Object.keys(item).length === 0
            ? `${escape(name)}=${escape(item)}`
            : bracketed(escape(name), item),
        )
        .join('&'),
    };
  }
  if (type !== 'multipart/form-data')
    return { type: type.replaceAll('*', 'x'), bytes: asText(value) || 'bytes' };
  const resolved = (node) => (node?.$ref ? follow(document, node.$ref) : node);
  const form = new FormData();
  for (const [name, field] of Object.entries<any>(value)) {
    const own = resolved(resolved(schema).properties?.[name]);
    const leaf = resolved(own?.items) ?? own;
    const isFile = leaf?.format === 'binary' || leaf?.contentMediaType;
    for (const item of [field].flat())
      form.append(
        name,
        isFile ? new File(['bytes'], 'a.bin', { type: leaf.contentMediaType }) : asText(item),
      );
  }
  const encoded = new Response(form);
  return {
    type: encoded.headers.get('content-type'),
    bytes: Buffer.from(await encoded.arrayBuffer()),
  };
}

/** `fetch` refuses TRACE, and a body on GET. */
export function send(url, method, headers = {}, body?): Promise<any> {
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  return new Promise((resolve, reject) => {
    const outgoing = request(
      url,
      { method, headers: { ...headers, ...length } },
      async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, headers: response.headers, text });
      },
    );
    outgoing.on('error', reject).end(body);
  });
}

/** Sends each operation a valid request, and lists those whose reply is a refusal or breaks the document. */
export async function exercise(url, document): Promise<string[]> {
  const fits = validators(document);
  const replyFits = validators(document, forResponses);
  const faults = [];
  for (const [template, item] of Object.entries<any>(document.paths)) {
    for (const method of METHODS.filter((name) => item[name])) {
      const { parameters = [], requestBody, responses } = item[method];
      const written = { path: [], query: [], header: [], cookie: [] };
      for (const parameter of parameters) {
        const schema = parameter.schema ?? Object.values<any>(parameter.content)[0].schema;
        const value =
          validSample(schema, document, fits) ?? (parameter.required ? 'text' : undefined);
        if (value !== undefined)
          written[parameter.in].push([parameter.name, serialize(parameter, value)]);
      }
      const path = written.path.reduce(
        (text, [name, value]) => text.replace(`{${name}}`, () => value),
        template,
      );
      const headers = Object.fromEntries(written.header);
      if (written.cookie.length > 0)
        headers.cookie = written.cookie.map(([, text]) => text).join('; ');
      const [type, media] = Object.entries<any>(requestBody?.content ?? {})[0] ?? [];
      const value = type && validSample(media.schema ?? { type: 'object' }, document, fits);
      if (value === undefined && requestBody?.required) {
        faults.push(`${method.toUpperCase()} ${template}: no valid request`);
        continue;
      }
      const body =
        value === undefined ? undefined : await encodeBody(type, media.schema, value, document);
      if (body) headers['content-type'] = body.type;
      const query = written.query.map(([, text]) => text).join('&');

      const reply = await send(`${url}${path}?${query}`, method, headers, body?.bytes);
      const listed =
        responses[reply.status] ?? responses[`${`${reply.status}`[0]}XX`] ?? responses.default;
      const described = listed?.$ref ? follow(document, listed.$ref) : listed;
      const replyType = reply.headers['content-type']?.split(';')[0];
      const content = Object.entries<any>(described?.content ?? {}).find(
        ([key]) => key.startsWith(replyType) || key.includes('*'),
      );
      const isRefusal = reply.text.includes('"errorCode":"') && reply.status >= 400;
      const isSound =
        replyType === undefined
          ? !described?.content || reply.status >= 400
          : content &&
            (!isJson(replyType) ||
              method === 'head' ||
              replyFits(content[1].schema, JSON.parse(reply.text)));
      if (isRefusal || !isSound)
        faults.push(`${method.toUpperCase()} ${template}: ${reply.status}`);
    }
  }
  return faults;
}

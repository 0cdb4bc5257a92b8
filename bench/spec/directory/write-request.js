const DELIMITERS = { spaceDelimited: '%20', pipeDelimited: '|' };
const TRIES = 8;

const isComposite = (value) => typeof value === 'object' && value !== null;
const asText = (value) => (isComposite(value) ? JSON.stringify(value) : String(value));
const escape = (value) => encodeURIComponent(asText(value).toWellFormed());
export const isJson = (type) => /^application\/([^;]*\+)?json\b/i.test(type);

/** Text has no null, no empty list and no empty object. */
function hasTextForm(value) {
  if (!isComposite(value)) return value !== null;
  return Object.keys(value).length > 0 && Object.values(value).every(hasTextForm);
}

function bracketed(key, value) {
  if (!isComposite(value)) return [`${key}=${escape(value)}`];
  return Object.entries(value).flatMap(([field, item]) =>
    bracketed(`${key}[${escape(field)}]`, item),
  );
}

/** By the table of styles in the OpenAPI specification, which has no form for what is nested. */
function serialize({ name, in: place, content, ...parameter }, given) {
  const value = content ? JSON.stringify(given) : given;
  const {
    style = place === 'query' || place === 'cookie' ? 'form' : 'simple',
    explode = style === 'form',
  } = parameter;
  const [key, encode] = [escape(name), place === 'header' ? asText : escape];
  if (!hasTextForm(value)) return undefined;
  if (style === 'deepObject') return bracketed(key, value).join('&');
  if (isComposite(value) && Object.values(value).some(isComposite)) return undefined;
  const isRecord = isComposite(value) && !Array.isArray(value);
  const items = isRecord
    ? Object.entries(value).map((entry) => entry.map(encode).join(explode ? '=' : ','))
    : [value].flat().map(encode);
  if (style === 'simple') return items.join(',');
  if (style === 'label') return `.${items.join(explode ? '.' : ',')}`;
  if (style === 'matrix') return `;${key}=${items.join(explode ? `;${key}=` : ',')}`;
  if (!explode) return `${key}=${items.join(DELIMITERS[style] ?? ',')}`;
  return items.map((item) => (isRecord ? item : `${key}=${item}`)).join('&');
}

/** Whether HTTP can carry the text in that part of a request. */
function canCarry({ in: place }, text) {
  if (text === undefined) return false;
  if (place === 'header') return /^[!-~]([ -~]*[!-~])?$/.test(text);
  return text.length < 2000 && (place !== 'path' || !/^\.{0,2}$/.test(text));
}

async function encodeBody(type, value, isFile, encoding = {}) {
  if (isJson(type) || type.includes('*'))
    return { type: type.includes('*') ? 'application/json' : type, bytes: JSON.stringify(value) };
  const fields = Object.entries(isComposite(value) ? value : {});
  if (type.startsWith('application/x-www-form-urlencoded')) {
    const written = fields.map(
      ([name, item]) =>
        serialize({ name, in: 'query', ...encoding[name] }, item) ??
        `${escape(name)}=${escape(item)}`,
    );
    return { type, bytes: written.join('&') };
  }
  if (!type.startsWith('multipart/form-data')) return { type, bytes: asText(value) || 'bytes' };
  const form = new FormData();
  for (const [name, field] of fields) {
    for (const item of [field].flat())
      form.append(name, isFile(name) ? new File(['bytes'], 'a.bin') : asText(item));
  }
  const encoded = new Response(form);
  return {
    type: encoded.headers.get('content-type'),
    bytes: Buffer.from(await encoded.arrayBuffer()),
  };
}

/** A request that the file allows, by the judge. Nothing, if none was found. */
export async function writeRequest(
  { path, parameters, requestBody },
  { resolve, random, sample, faultIn },
) {
  function allowed(schema, isUsable) {
    for (let tries = 0; tries < TRIES; tries++) {
      try {
        const value = sample(schema, tries < 3 ? 0.5 : 0);
        if (isUsable(value) && !faultIn(schema, value)) return value;
      } catch {
        // A pattern that the generator cannot read.
      }
    }
    return undefined;
  }
  const [template, stated] = path.split('#')[0].split('?');
  const parts = { path: {}, query: {}, header: {}, cookie: {} };
  for (const parameter of parameters) {
    const isNeeded = parameter.required || parameter.in === 'path';
    if (!isNeeded && random() > 0.3) continue;
    // These are the client's own to write.
    if (
      parameter.in === 'header' &&
      /^(content-.*|host|accept|transfer-encoding|expect|if-none-match|prefer|connection)$/i.test(
        parameter.name,
      ) &&
      !isNeeded
    )
      continue;
    const schema = parameter.schema ??
      Object.values(parameter.content ?? {})[0]?.schema ?? { type: 'string' };
    const value = allowed(schema, (each) => canCarry(parameter, serialize(parameter, each)));
    if (value !== undefined)
      (parts[parameter.in] ?? {})[parameter.name] = serialize(parameter, value);
    else if (isNeeded) return undefined;
  }
  const headers = Object.fromEntries(
    Object.entries(parts.header).map(([name, text]) => [name.toLowerCase(), text]),
  );
  if (Object.keys(headers).some((name) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name))) return undefined;
  // A sampled value of these would misdescribe the body, and a request without them is not allowed.
  if ('content-encoding' in headers || 'transfer-encoding' in headers) return undefined;
  for (const name of ['content-type', 'content-length']) delete headers[name];
  if (Object.keys(parts.cookie).length > 0) headers.cookie = Object.values(parts.cookie).join('; ');
  const fixed = [...new URLSearchParams(stated)]
    .filter(([name]) => !(name in parts.query))
    .map((pair) => pair.map(escape).join('='));
  const query = [...fixed, ...Object.values(parts.query)].join('&');
  const filled = template
    .split(/\{([^{}]+)\}/)
    .map((piece, at) =>
      at % 2 === 0 ? piece.replace(/[^!-~]+/gu, encodeURIComponent) : (parts.path[piece] ?? 'word'),
    );
  const target = filled.join('') + (query && `?${query}`);

  const offered = Object.entries(requestBody?.content ?? {});
  const [type, media] = offered.find(([each]) => isJson(each)) ?? offered[0] ?? [];
  const isForm = /form/.test(type);
  const value =
    type &&
    allowed(
      media?.schema,
      (each) => !isForm || (isComposite(each) && Object.values(each).every(hasTextForm)),
    );
  if (value === undefined) return type && requestBody.required ? undefined : { target, headers };
  const isFile = (name) =>
    JSON.stringify([resolve(resolve(media.schema)?.properties?.[name])]).includes('"binary"');
  const body = await encodeBody(type, value, isFile, media?.encoding);
  return {
    target,
    headers: {
      ...headers,
      'content-type': body.type,
      'content-length': Buffer.byteLength(body.bytes),
    },
    bytes: body.bytes,
  };
}

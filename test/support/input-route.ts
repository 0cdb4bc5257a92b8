import { createKit, listen } from './kit.js';

export const FORM = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

/**
 * Serves one route whose handler notes what it was given. `send` gives the reply and those values,
 * which never pass through JSON on their way to the test.
 */
export async function serveRoute(
  route,
  { options = {}, before = [], middlewares = [], qs }: any = {},
) {
  const kit = createKit(options);
  const takesBody = ['body', 'bodyTypes', 'rawBody'].some((key) => key in route);
  const { method = takesBody ? 'post' : 'get' } = route;
  const calls = [];
  kit.addRoute({ method, path: '/', ...route }, ...middlewares, (req) => {
    const { query, params, body, rawBody } = req;
    calls.push({ query, params, body, rawBody, ...req.valid('all') });
    return 'done';
  });
  const builder = kit.expressiveServer();
  if (qs) builder.withQs(qs === true ? undefined : qs);
  for (const middleware of before) builder.with((app) => app.use(middleware));
  const app = builder.withRoutes(kit.router).build();
  const url = await listen(app);

  async function send(path = '', init = {}) {
    const earlier = calls.length;
    const response = await fetch(url + path, { method: method.toUpperCase(), ...init });
    const { message, errorCode, errors }: any = await response.json();
    const places = errors?.map((detail) => `${detail.in} ${detail.path}`.trim());
    const ran = calls.length > earlier;
    return { status: response.status, message, errorCode, errors, places, ran, ...calls[earlier] };
  }
  const post = (body, type, headers = {}) =>
    send('', {
      body,
      headers: { ...(type && { 'content-type': type }), ...headers },
      duplex: 'half',
    });
  return {
    ...kit,
    app,
    url,
    calls,
    send,
    post,
    json: (value) => post(JSON.stringify(value), 'application/json'),
    form: (text) => post(text, FORM),
    upload: (...entries) => post(formData(entries), undefined),
  };
}

export function formData(entries) {
  const data = new FormData();
  for (const [name, value] of entries) data.append(name, value);
  return data;
}

export function fileOf(size, name = 'a.bin', type = 'application/octet-stream') {
  return new File([Buffer.alloc(size, 'x')], name, { type });
}

/** A body that is sent in chunks, with no Content-Length. */
export function chunked(...pieces) {
  return ReadableStream.from(pieces.map((piece) => Buffer.from(piece)));
}

export const BOUNDARY_TYPE = `${MULTIPART}; boundary=B`;

/** One hand-written part, for what `FormData` cannot produce. */
export function part(disposition, content, ...headers) {
  const head = Buffer.concat([
    Buffer.from('--B\r\nContent-Disposition: form-data; '),
    Buffer.from(disposition),
    Buffer.from(['', ...headers, '', ''].join('\r\n')),
  ]);
  return Buffer.concat([head, Buffer.from(content), Buffer.from('\r\n')]);
}

export function multipart(...parts) {
  return Buffer.concat([...parts, Buffer.from('--B--\r\n')]);
}

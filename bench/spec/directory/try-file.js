import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { bootstrap, getOpenApiDocument } from 'expressive-kit';
import { judge, resolver } from './judge.js';
import { sampler, seeded } from './sample-value.js';
import { isJson, writeRequest } from './write-request.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

function operationsOf(document, resolve) {
  return Object.entries(document.paths ?? {}).flatMap(([path, given]) => {
    const item = resolve(given) ?? {};
    return METHODS.filter((method) => path.startsWith('/') && item[method]).map((method) => {
      const { parameters = [], requestBody, responses = {} } = item[method];
      const all = [...(item.parameters ?? []), ...parameters].map((each) => resolve(each) ?? {});
      const named = new Map(all.map((each) => [`${each.in} ${each.name}`, each]));
      return {
        method,
        path,
        parameters: [...named.values()],
        requestBody: resolve(requestBody),
        responses,
      };
    });
  });
}

/** Only ever to the mock on loopback, whatever servers the file names. */
async function send(port, method, { target, headers, bytes }) {
  const outgoing = request({
    host: '127.0.0.1',
    port,
    method,
    path: target,
    headers,
    timeout: 20_000,
  });
  outgoing.on('timeout', () => outgoing.destroy(new Error('no answer'))).end(bytes);
  const [response] = await once(outgoing, 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  return {
    status: response.statusCode,
    type: response.headers['content-type']?.split(';')[0],
    text,
  };
}

/** What is wrong with a reply, as a cause and its detail. */
function faultOf({ method, responses }, { status, type, text }, { resolve, replyFault, refusals }) {
  if (refusals.length > 0) return [`refused with ${status}`, refusals[0]];
  const successes = Object.keys(responses).filter((key) => key.startsWith('2'));
  const key = [`${status}`, `${`${status}`[0]}XX`, 'default'].find((each) => each in responses);
  if (successes.length > 0 && !successes.includes(key)) return ['another status', `${status}`];
  const offered = Object.entries(resolve(responses[key])?.content ?? {});
  if (offered.length === 0 || [204, 205, 304].includes(status) || method === 'head')
    return undefined;
  const [, media] =
    offered.find(([each]) => each.toLowerCase().split(';')[0] === type?.toLowerCase()) ??
    offered.find(([each]) => !/^[\w.+-]+\/[\w.+-]+(;|$)/.test(each)) ??
    [];
  if (!media) return ['another media type', `${type}`];
  const fault = isJson(type) && replyFault(media.schema, JSON.parse(text));
  return fault ? ['a body that does not fit', fault] : undefined;
}

/** Mounts one file as a mock, and calls up to `most` of its operations, drawn by the seed. */
export async function tryFile(file, name, { most, seed }) {
  const warnings = [];
  const refusals = [];
  const into = (list) => (line) => void list.push(line);
  const { expressiveServer, routerFromSpec } = bootstrap({
    logger: { info() {}, warn: into(warnings), debug: into(refusals), error: into(refusals) },
  });
  let app;
  try {
    app = expressiveServer()
      .withRoutes(await routerFromSpec(file, {}, { mock: true }))
      .build();
    getOpenApiDocument(app);
  } catch (error) {
    return { unmounted: error.message };
  }

  const document = JSON.parse(readFileSync(file, 'utf8'));
  const resolve = resolver(document);
  const random = seeded(`${seed} ${name}`);
  const tools = {
    resolve,
    random,
    refusals,
    sample: sampler(resolve, random),
    faultIn: judge(document, 'readOnly'),
    replyFault: judge(document, 'writeOnly'),
  };
  const all = operationsOf(document, resolve);
  const drawn = all
    .map((operation) => [random(), operation])
    .sort(([a], [b]) => a - b)
    .slice(0, most);
  const result = {
    operations: all.length,
    warnings: warnings.length,
    warned: warnings.slice(0, 3),
    called: 0,
    unsampled: 0,
    faults: [],
  };
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');

  async function call(operation, written) {
    refusals.length = warnings.length = 0;
    try {
      return faultOf(
        operation,
        await send(server.address().port, operation.method, written),
        tools,
      );
    } catch (error) {
      return ['no answer', error.message];
    }
  }
  for (const [, operation] of drawn) {
    const written = await writeRequest(operation, tools);
    result[written ? 'called' : 'unsampled']++;
    let fault = written && (await call(operation, written));
    if (fault && warnings.some((line) => line.includes('sent as written'))) {
      const generated = await call(operation, {
        ...written,
        headers: { ...written.headers, prefer: 'dynamic=true' },
      });
      fault = generated ?? ["the file's own example does not fit", fault[1]];
    }
    if (!fault) continue;
    const sent = `${written.target} ${written.bytes ?? ''}`.slice(0, 300);
    result.faults.push({
      operation: `${operation.method} ${operation.path}`,
      cause: fault[0],
      detail: fault[1].slice(0, 300),
      sent,
    });
  }
  server.closeAllConnections();
  server.close();
  return result;
}

import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { bootstrap } from 'expressive-kit';
import { markdownTable } from '../http/measure/markdown.js';

// Runs JSON Schema's own test suite through requests and through responses, beside plain Ajv.

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error(
    'Usage: node bench/spec/schema-suite.js <JSON-Schema-Test-Suite/tests/draft2020-12>',
  );
  process.exit(2);
}

const json = (schema) => ({ content: { 'application/json': { schema } } });
const TESTED = { $ref: '#/components/schemas/Tested' };
const quiet = { info() {}, warn() {}, error() {}, debug() {} };
/** Nothing is fetched, so the schemas of the suite's own server are given by their `$id`s. */
const remotes = join(folder, '../../remotes/draft2020-12');
const served = readdirSync(remotes, { recursive: true })
  .filter((name) => name.endsWith('.json'))
  .map((name) => {
    const schema = JSON.parse(readFileSync(join(remotes, name), 'utf8'));
    return { $id: `http://localhost:1234/draft2020-12/${name}`, ...schema };
  });
const needed = (schema) =>
  JSON.stringify(schema).includes('localhost:1234')
    ? served.filter(({ $id }) => !JSON.stringify(schema).includes(`"$id":"${$id}"`))
    : [];

function plainAjv(schema) {
  try {
    const validate = new Ajv2020({
      strict: false,
      validateFormats: false,
      logger: false,
      schemas: needed(schema),
    }).compile(schema);
    return (data) => validate(data);
  } catch {
    return () => undefined;
  }
}

async function mount(schema, tests) {
  const { expressiveServer, routerFromSpec } = bootstrap({ logger: quiet });
  const Tested =
    typeof schema === 'object' ? { $id: 'https://example.com/tested', ...schema } : schema;
  const paths = {
    '/in': { post: { requestBody: { required: true, ...json(TESTED) }, responses: { 204: {} } } },
    '/out/{at}': { get: { responses: { 200: json(TESTED) } } },
  };
  const handlers = { 'POST /in': () => {}, 'GET /out/{at}': (req) => tests[req.params.at].data };
  const router = await routerFromSpec(
    { openapi: '3.1.0', paths, components: { schemas: { ...needed(schema), Tested } } },
    handlers,
  );
  const server = expressiveServer().withRoutes(router).build().listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

const passed = { 'plain Ajv': 0, requests: 0, responses: 0 };
let total = 0;
const files = readdirSync(folder).filter(
  (name) => name.endsWith('.json') && name !== 'refRemote.json',
);
for (const file of files) {
  for (const group of JSON.parse(readFileSync(join(folder, file), 'utf8'))) {
    const ajv = plainAjv(group.schema);
    const attempt = (judge, data) =>
      Promise.resolve(data)
        .then(judge)
        .catch(() => undefined);
    const server = await mount(group.schema, group.tests).catch(() => undefined);
    const url = `http://127.0.0.1:${server?.address().port}`;
    for (const [at, { description, data, valid }] of group.tests.entries()) {
      const body = JSON.stringify(data);
      const taken =
        server &&
        (await fetch(`${url}/in`, {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body,
        }));
      const given = server && (await fetch(`${url}/out/${at}`));
      const sent = await given?.text();
      // A result is stripped before it is checked, so what is left of an invalid one may rightly go out.
      const leftFits =
        given?.status === 200 &&
        sent !== body &&
        (
          await fetch(`${url}/in`, {
            method: 'POST',
            headers: { 'content-type': 'application/json' },
            body: sent,
          })
        ).ok;
      const verdicts = {
        'plain Ajv': (await attempt(ajv, data)) === valid,
        requests: taken?.status === (valid ? 204 : 400),
        responses: given?.status === (valid ? 200 : 500),
      };
      total++;
      for (const [name, isRight] of Object.entries(verdicts)) {
        if (isRight) passed[name]++;
        else if (name !== 'plain Ajv')
          console.log(
            `${name}: ${file}: ${group.description}: ${description}${name === 'responses' && leftFits ? ' (stripped until it fits)' : ''}`,
          );
      }
    }
    server?.closeAllConnections();
    server?.close();
  }
}
console.log(
  markdownTable(
    ['through', `passed, of ${total}`],
    Object.entries(passed).map((row) => row.map(String)),
  ),
);
process.exitCode = Math.min(passed.requests, passed.responses) > passed['plain Ajv'] ? 0 : 1;

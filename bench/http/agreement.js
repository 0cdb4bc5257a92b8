import assert from 'node:assert/strict';
import { helmetHeaders } from './helmet-headers.js';
import { create, read, requestsOf } from './scenarios.js';
import { NEW_ROW } from './waiting-workload.js';

const COMPARED_HEADERS = [...Object.keys(helmetHeaders()), 'x-powered-by'];

export async function ask(server, { path, ...request }) {
  const response = await fetch(server.url + path, request);
  const header = (name) => response.headers.get(name)?.replaceAll('; ', ';');
  return {
    status: response.status,
    type: header('content-type')?.split(';')[0],
    headers: Object.fromEntries(COMPARED_HEADERS.map((name) => [name, header(name)])),
    etag: header('etag'),
    body: await response.text(),
  };
}

/** Requests that a contender can refuse only by doing the work. */
function refusals({ fullChain, waits }) {
  if (fullChain) return [[401, read('/shelf0')]];
  if (waits) {
    return [
      [400, read('/shelf0', '?limit=0')],
      [400, read('/shelf0', '/x/loans?limit=50')],
      [400, create('/shelf0', { price: -1 }, NEW_ROW)],
      [404, read('/no-shelf')],
    ];
  }
  return [
    [400, read('/shelf0', '/x?edition=3&format=full')],
    [400, read('/shelf0', '/42?edition=0&format=full')],
    [400, read('/shelf0', '/42?edition=3&format=other')],
    [400, create('/shelf0', { author: { name: 'No year' } })],
    [404, read('/no-shelf')],
  ];
}

/** Throws unless all give the same status, security headers and bytes, and refuse bad input. */
export async function checkAgreement(scenario, contenders, servers) {
  let expected, expectedEtag;
  for (const contender of contenders) {
    const server = servers[contender.name];
    try {
      for (const request of requestsOf(scenario, contender)) {
        const { etag, ...answer } = await ask(server, request);
        assert.equal(answer.status, scenario.status, answer.body);
        assert.equal(etag !== undefined, Boolean(scenario.fullChain || contender.etag), 'ETag');
        if (etag) assert.equal(etag, (expectedEtag ??= etag));
        assert.doesNotMatch(answer.body, /"cost"/, 'The result was not stripped');
        assert.deepEqual(answer, (expected ??= answer));
      }
      for (const [status, request] of contender.unchecked ? [] : refusals(scenario)) {
        assert.equal((await ask(server, request)).status, status, JSON.stringify(request));
      }
    } catch (cause) {
      throw new Error(`${contender.label} gives another answer (${scenario.label})`, { cause });
    }
  }
}

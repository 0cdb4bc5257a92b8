import { DatabaseError } from 'expressive-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createApp } from '../../examples/events/app.js';
import { addSampleData } from '../../examples/events/sample-data.js';
import { openPglite } from '../../examples/events/store/pglite.js';
import { listen, recordingLogger } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { runProgram } from '../support/running-program.js';
import { documentedFetch, operationAt } from './documented-fetch.js';

const JSON_TYPE = { 'content-type': 'application/json' };

function toRequest(url: string, line: string, body, credentials) {
  const [method, path] = line.split(' ');
  const isJson = body && !(body instanceof FormData);
  const headers = { ...credentials, ...(isJson && JSON_TYPE) };
  return { url: url + path, method, headers, body: isJson ? JSON.stringify(body) : body };
}

/** A good request, spoilt in each way that a client may spoil one. */
function spoilt(request, otherCallers) {
  const { origin, pathname } = new URL(request.url);
  const withIds = (id) => ({ url: origin + pathname.replace(/\d+/g, id) });
  const withBody = (body, type = JSON_TYPE) => ({ body, headers: { ...request.headers, ...type } });
  const bodies = [
    withBody('{"broken":'),
    withBody(JSON.stringify('x'.repeat(1024 * 1024))),
    withBody('{}', { 'content-type': 'application/json; charset=ebcdic' }),
  ];
  return [
    { url: `${origin}${pathname}?${'a=1&'.repeat(1001)}` },
    ...(/\d/.test(pathname) ? [withIds('x'), withIds('999')] : []),
    ...(request.method === 'GET' ? [] : bodies),
    ...otherCallers.map((headers) => ({ headers })),
  ].map((change) => ({ ...request, ...change }));
}

/** Sends requests, holds each reply against the document, and keeps count of the statuses. */
function examiner(document) {
  const fetch = documentedFetch(document);
  const unseen = new Set(
    Object.entries<object>(document.paths).flatMap(([path, item]) =>
      Object.entries(item).flatMap(([method, { responses }]) =>
        Object.keys(responses).map((status) => `${method.toUpperCase()} ${path} ${status}`),
      ),
    ),
  );
  async function send({ url, ...init }) {
    const response = await fetch(new Request(url, init));
    const reader = response.body?.getReader();
    await reader?.read();
    await reader?.cancel();
    const { name } = operationAt(document, init.method, new URL(url).pathname);
    unseen.delete(`${name} ${response.status}`);
  }
  return { send, unseen };
}

describe('each status that the document lists really comes, and is as described, in', () => {
  const fern = { name: 'Fern', light: 'shade', supplierPrice: 2 };
  const emma = { title: 'Emma', author: 'Jane Austen' };

  it.each<[string, any[][]]>([
    [
      'quick-start',
      [
        ['GET /books'],
        ['POST /books', emma],
        ['POST /books', emma],
        ['GET /books/1'],
        ['DELETE /books/1'],
      ],
    ],
    ['oapi-only', [['GET /notes'], ['POST /notes', { title: 'Buy milk' }], ['GET /notes/1']]],
    [
      'spec-first',
      [
        ['GET /plants'],
        ['POST /plants', fern],
        ['GET /plants/1'],
        ['GET /forecast'],
        ['GET /count'],
      ],
    ],
  ])('%s, but for the 500s and 503s, which no request can cause', async (example, calls) => {
    vi.stubEnv('STAFF_KEY', 'only for this test');
    onTestFinished(() => void vi.unstubAllEnvs());
    const program = await runProgram(`examples/${example}/main.ts`);
    expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
    const document = await (await fetch(`${program.url}/api-docs/openapi.json`)).json();
    const { send, unseen } = examiner(document);
    for (const [line, body] of calls) {
      const good = toRequest(program.url, line, body, { 'x-staff-key': process.env.STAFF_KEY });
      for (const request of [good, ...spoilt(good, [{}, { 'x-staff-key': 'guess' }])])
        await send(request);
    }
    expect([...unseen].filter((one) => !/ 50[03]$/.test(one))).toEqual([]);
  });

  it('events', async () => {
    const pglite = await openPglite();
    onTestFinished(pglite.close);
    let fault;
    const query = (text, values) => (fault ? Promise.reject(fault) : pglite.query(text, values));
    const dependencies = { database: { ...pglite, query }, logger: recordingLogger().logger };
    const { app, services } = await createApp({ ...dependencies, requestsPerMinute: 1e6 });
    const url = await listen(app);
    const strictUrl = await listen(
      (await createApp({ ...dependencies, requestsPerMinute: 1 })).app,
    );
    await fetch(`${strictUrl}/events`);

    await addSampleData(services);
    const { accounts } = services;
    const login = { email: 'ada@example.com', password: 'only for this test' };
    const bearer = async ({ id }) => ({
      authorization: `Bearer ${(await accounts.startSession(id)).token}`,
    });
    const organiser = await bearer(await accounts.addOrganiser('o@example.com', login.password));
    const volunteer = await bearer(await accounts.register('v@example.com', login.password));
    const poster = new FormData();
    poster.set('poster', new File([Buffer.from('ffd8ffe0', 'hex')], 'a', { type: 'image/jpeg' }));
    const wordy = new FormData();
    wordy.set('note', 'x'.repeat(1024 * 1024 + 1));
    const fair = { title: 'Fair', venue: 'Park', date: '2900-01-01' };
    const shift = '/events/3/shifts/5';

    const { send, unseen } = examiner(await documentOf(app));
    for (const [line, body] of [
      ['POST /accounts', login],
      ['POST /accounts', login],
      ['POST /sessions', login],
      ['POST /sessions', { ...login, password: 'wrong' }],
      ['GET /accounts/me'],
      ['GET /events'],
      ['GET /events/filter?isOpen=true'],
      ['POST /events', fair],
      ['POST /events', fair],
      ['GET /events/3'],
      ['PATCH /events/3', fair],
      ['PATCH /events/3', { isOpen: true, date: '2900-01-02' }],
      ['PUT /events/3/poster', poster],
      ['PUT /events/3/poster', wordy],
      ['GET /events/3/poster'],
      ['POST /events/3/shifts', { name: 'Late', startsAt: '18:00', endsAt: '19:00', places: 1 }],
      ['GET /events/3/shifts'],
      [`GET ${shift}`],
      [`POST ${shift}/sign-ups`],
      [`POST ${shift}/sign-ups`],
      [`GET ${shift}/sign-ups`],
      [`PATCH ${shift}`, { places: 1 }],
      [`PATCH ${shift}`, { places: 2 }],
      [`DELETE ${shift}/sign-ups/me`],
      [`DELETE ${shift}`],
      ['DELETE /events/3'],
      ['GET /changes'],
      ['DELETE /sessions'],
    ] as [string, any?][]) {
      const good = toRequest(url, line, body, organiser);
      const callers = [{}, { authorization: 'Bearer guess' }, volunteer];
      const isLast = line === 'DELETE /sessions';
      for (fault of [new Error('A bug'), new DatabaseError()]) await send(good);
      fault = undefined;
      await send(toRequest(strictUrl, line, body, organiser));
      for (const request of [...(isLast ? [] : [good]), ...spoilt(good, callers), good])
        await send(request);
    }
    // The feed is served from memory, so no fault of the database reaches it.
    expect([...unseen]).toEqual(['GET /changes 500', 'GET /changes 503']);
  });
});

describe('the judge of these replies refuses', () => {
  const body = { 'application/json': { schema: { type: 'integer' } } };
  const stream = { 'text/event-stream': { schema: { type: 'object', required: ['id'] } } };
  const headers = { 'X-Count': { required: true, schema: { type: 'integer', minimum: 1 } } };
  const responses = { 200: { description: 'It', headers, content: { ...body, ...stream } } };
  const paths = { '/it': { get: { responses } } };
  const document = { openapi: '3.1.0', info: {}, paths, components: {} };
  const good = { ...JSON_TYPE, 'x-count': '1' };
  const judge = async (text, init) => {
    const fetch = documentedFetch(document, async () => new Response(text, init));
    return (await fetch(new Request('http://localhost/it'))).text();
  };

  it.each([
    ['another status', '1', { status: 201, headers: good }],
    ['another body', '"one"', { headers: good }],
    ['another media type', '1', { headers: { ...good, 'content-type': 'text/plain' } }],
    ['a missing header', '1', { headers: JSON_TYPE }],
    ['a wrong header', '1', { headers: { ...good, 'x-count': '0' } }],
    ['a header that is not described', '1', { headers: { ...good, location: '/it' } }],
    ['another event', 'data: 1\n\n', { headers: { ...good, 'content-type': 'text/event-stream' } }],
  ])('%s', async (_, text, init) => {
    expect(await judge('1', { headers: good })).toBe('1');
    await expect(judge(text, init)).rejects.toThrow('GET /it');
  });
});

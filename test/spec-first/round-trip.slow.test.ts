import { sample } from 'openapi-sampler';
import request from 'supertest';
import { expect, it, onTestFinished } from 'vitest';
import { createApp } from '../../examples/events/app.js';
import { openPglite } from '../../examples/events/store/pglite.js';
import { listen, recordingLogger } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { mount } from '../support/spec.js';

const TEXTS = [
  '',
  '0',
  '1',
  '-1',
  '1.5',
  '007',
  '2147483648',
  'true',
  'junk',
  '  ',
  '2031-02-28',
  '2031-02-30',
  'a\0b',
  'x'.repeat(201),
];
const VALUES = [
  undefined,
  null,
  true,
  0,
  7,
  1.5,
  10_001,
  [],
  {},
  '09:30',
  '24:00',
  'a@example.com',
  'a@',
  ...TEXTS,
];
/** Valid values for the fields whose pattern the generator does not meet. */
const SEEDS = { password: 'long enough password', date: '2031-02-28' };

/** A valid request, and that request with each of its pieces changed in many ways. */
function* requestsFor(template, { parameters = [], requestBody }, document) {
  const path = (change = {}) =>
    template.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(change[name] ?? '999'));
  const schema = requestBody?.content['application/json']?.schema;
  const made: any = schema && sample(schema, {}, document);
  const body =
    made &&
    Object.fromEntries(Object.entries(made).map(([name, value]) => [name, SEEDS[name] ?? value]));
  const isUpload = requestBody && !schema;
  const valid = { url: path(), body, file: isUpload && ['poster', 'a.png'] };

  yield valid;
  for (const { name, in: place } of parameters) {
    for (const text of TEXTS) {
      if (place === 'query')
        yield { ...valid, url: `${path()}?${name}=${encodeURIComponent(text)}` };
      else if (text) yield { ...valid, url: path({ [name]: text }) };
    }
    if (place === 'query') yield { ...valid, url: `${path()}?${name}=true&${name}=2031-02-28` };
  }
  if (requestBody) yield { url: path() };
  if (isUpload)
    yield* [
      ['poster', 'a.txt'],
      ['other', 'a.png'],
    ].map((file) => ({ ...valid, file }));
  if (!body) return;
  yield* [[], 'text', { ...body, extra: 1 }].map((other) => ({ ...valid, body: other }));
  yield { ...valid, type: 'text/plain' };
  for (const name of Object.keys(body))
    yield* VALUES.map((value) => ({ ...valid, body: { ...body, [name]: value } }));
}

it('the events API’s document, as a mock, accepts and refuses what the application does', async () => {
  const database = await openPglite();
  onTestFinished(() => database.close());
  const { app, services } = await createApp({
    database,
    logger: recordingLogger().logger,
    requestsPerMinute: 1e6,
  });
  await services.accounts.addOrganiser('organiser@example.com', SEEDS.password);
  const organiser = await services.accounts.checkPassword('organiser@example.com', SEEDS.password);
  const document = await documentOf(app);
  const urls = [await listen(app), await listen((await mount(document, {}, { mock: true })).app)];

  const verdicts = [];
  for (const [template, item] of Object.entries<any>(document.paths)) {
    for (const [method, operation] of Object.entries<any>(item)) {
      if (operation.responses[200]?.content?.['text/event-stream']) continue;
      const { token } = await services.accounts.startSession(organiser.id);
      for (const sent of requestsFor(template, operation, document) as Iterable<any>) {
        const [own, mock] = await Promise.all(
          urls.map(async (url) => {
            const call = request(url)[method](sent.url).auth(token, { type: 'bearer' });
            if (sent.file)
              call.attach(sent.file[0], Buffer.from('89504e470d0a1a0a', 'hex'), sent.file[1]);
            if (sent.body) call.type(sent.type ?? 'json').send(JSON.stringify(sent.body));
            const { status, body } = await call;
            // A rule of the services, such as a shift that ends before it starts, is a 400 with no details.
            return status === 415 || (status === 400 && Array.isArray(body.errors))
              ? status
              : 'accepted';
          }),
        );
        verdicts.push({ request: `${method} ${JSON.stringify(sent)}`, own, mock });
      }
    }
  }

  expect(verdicts.filter(({ own, mock }) => own !== mock)).toEqual([]);
  for (const verdict of ['accepted', 400])
    expect(verdicts.filter(({ own }) => own === verdict).length).toBeGreaterThan(200);
});

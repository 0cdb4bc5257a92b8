import { SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

const key = (name, place) => ({
  scheme: SWG.securitySchemes.ApiKeyAuth(name, place),
  verify: Boolean,
});
const security = { inQuery: key('k', 'query'), inHeader: key('X-Door', 'header') };

async function logsOf(format, { path = '/a', headers = {}, options = undefined } = {}) {
  const { expressiveServer, logs } = createKit({ security });
  const { promise, resolve } = deferred();
  const app = expressiveServer().withMorgan(format, options).build();
  app.use((_req, res) => res.once('close', resolve).cookie('session', 'private').send('ok'));
  await request(app).get(path).set(headers).expect(200);
  await promise;
  return logs;
}

function deferred() {
  let resolve;
  return { promise: new Promise((done) => (resolve = done)), resolve };
}

describe('withMorgan', () => {
  it.each([
    [undefined, /^GET \/a 200 2 - [\d.]+ ms$/],
    ['dev', /^GET \/a 200 [\d.]+ ms - 2$/],
    ['combined', /"GET \/a HTTP\/1.1" 200 2 "-" "-"$/],
    [':status :req[missing]\n', /^200 -$/],
    [(tokens, req, res) => `${tokens.method(req, res)}!`, /^GET!$/],
  ])('logs one line through logger.info in the format %s', async (format, line) => {
    expect((await logsOf(format)).info).toEqual([expect.stringMatching(line)]);
  });

  it("takes Morgan's options, and a format that skips a line", async () => {
    expect((await logsOf('tiny', { options: { skip: () => true } })).info).toEqual([]);
    expect((await logsOf(() => null)).info).toEqual([]);
    const written = [];
    const stream = { write: (line) => written.push(line) };
    await logsOf(':url', { options: { stream } });
    expect(written).toEqual(['/a\n']);
  });

  it('keeps text from a request on one line', async () => {
    const { info } = await logsOf((_tokens, req) => req.query.q, {
      path: '/a?q=a%0D%0Aforged%1B[2J%E2%80%A8!',
    });
    expect(info).toEqual(['a\\u000d\\nforged\\u2028!']);
  });

  it.each(['k', '%6B', 'K', 'k[]', 'access_token', 'api_key'])(
    'hides the key in ?%s=',
    async (name) => {
      const path = `/a?before=1&${name}=private&after=2`;
      const headers = { Referer: `https://ada:private@shop.test${path}` };
      const [line] = (await logsOf(':url :referrer :req[referer]', { path, headers })).info;
      expect(line).not.toContain('private');
      expect(line.match(/before=1&\S+=\[redacted\]&after=2/g)).toHaveLength(3);
    },
  );

  it('hides credentials in headers and cookies', async () => {
    const headers = {
      Authorization: `Basic ${Buffer.from('private:').toString('base64')}`,
      Cookie: 'session=private',
      'X-Door': 'private',
      'X-Trace': 'shown',
    };
    const format =
      ':remote-user :req[Authorization] :req[cookie] :req[x-door] :res[set-cookie] :req[x-trace]';
    expect((await logsOf(format, { headers })).info).toEqual([`- ${'[redacted] '.repeat(4)}shown`]);
  });

  it('logs a format that fails, and lives', async () => {
    const { info, error } = await logsOf(':no-such-token');
    expect([info, error]).toEqual([[], [expect.stringContaining('withMorgan() failed')]]);
  });

  it.each([
    [':method', '[abc-123] GET'],
    ['{"method":":method"}', '{"method":"GET"}'],
  ])('puts the request id before %s, unless that is JSON', async (format, line) => {
    const { expressiveServer, logs } = createKit();
    const app = expressiveServer().withRequestId().withMorgan(format).build();
    await request(app).get('/').set('X-Request-Id', 'abc-123');
    await expect.poll(() => logs.info).toEqual([line]);
  });
});

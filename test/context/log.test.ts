import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { NotFoundError } from 'expressive-kit';
import pino from 'pino';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import winston from 'winston';
import { answerTo } from '../support/failing-app.js';
import { createKit } from '../support/kit.js';

describe.each([
  ['console', (stream) => new Console(stream)],
  ['pino', (stream) => pino(stream)],
  [
    'winston',
    (stream) => winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }),
  ],
])('%s', (_, loggerOn) => {
  it("ends up with an error's message and stack, and those of its cause", async () => {
    let written = '';
    const stream = new Writable({
      write(chunk, _encoding, done) {
        written += chunk;
        done();
      },
    });
    const readDisk = () => new RangeError('disk 100%s full');
    const saveOrder = () => new Error('order lost', { cause: readDisk() });
    await answerTo(saveOrder(), { logger: loggerOn(stream) });
    await expect
      .poll(() => written)
      .toMatch(/GET \/it 500.*order lost.*at saveOrder.*RangeError: disk 100%s full.*at readDisk/s);
  });
});

describe('a log entry', () => {
  it('keeps text from a request on its line, even text that poses as a frame', async () => {
    const { logs } = await answerTo(new Error('bad\n    at forged (x.js:1:1)\r\u001b[2J\u2028'));
    const [first, ...frames] = logs.error[0].split('\n');
    expect(first).toContain('bad\\n    at forged (x.js:1:1)\\u000d\\u001b[2J\\u2028');
    expect(frames.join()).not.toContain('forged');
    expect(frames[0]).toMatch(/^\s+at /);
  });

  it('keeps the frames of an error whose message was changed, and copes with none', async () => {
    const renamed = new Error('before');
    void renamed.stack;
    renamed.message = 'after';
    expect((await answerTo(renamed)).logs.error[0]).toMatch(/Error: after\n\s+at /);
    const bare = Object.assign(new Error('bare'), { stack: undefined });
    expect((await answerTo(bare)).logs.error[0]).toMatch(/Error: bare$/);
  });

  it('gives the reason of an AggregateError, and a cause that is no error', async () => {
    const refused = new AggregateError([new Error('ECONNREFUSED', { cause: { port: 5432 } })]);
    expect((await answerTo(refused)).logs.error[0]).toMatch(/ECONNREFUSED.*\{ port: 5432 \}/s);
  });

  it('names a request without its query', async () => {
    const { addRoute, build, logs } = createKit();
    addRoute({ method: 'get', path: '/a' }, () => Promise.reject(new NotFoundError('No')));
    await request(build()).get('/a?key=private');
    expect(logs.debug).toEqual(['GET /a 404 NOT_FOUND: No']);
  });
});

describe('a broken logger', () => {
  it.each([
    ['throws', () => JSON.parse('{')],
    ['rejects', async () => JSON.parse('{')],
  ])('that %s does not cost the client its answer', async (_, write) => {
    const logger = { info: write, warn: write, error: write, debug: write };
    const { res, alerts } = await answerTo(new Error('x'), { logger });
    expect([res.body.errorCode, alerts.length]).toEqual(['INTERNAL_ERROR', 1]);
  });
});

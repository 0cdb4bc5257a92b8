import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

const base64 = (text) => Buffer.from(text).toString('base64');
const SECRET = base64('ada:pässword:1');

function guarded(realm?) {
  const guard = createKit().getBasicAuthMiddleware(SECRET, realm);
  return request(express().use(guard, (_req, res) => res.send('in'))).get('/');
}

describe('getBasicAuthMiddleware', () => {
  it.each([`Basic ${SECRET}`, `basic ${SECRET}`, `BASIC   ${SECRET}`])(
    'admits %s',
    async (header) => {
      await guarded().set('Authorization', header).expect(200, 'in');
    },
  );

  it.each([
    ['', 'USER_UNAUTHORIZED'],
    [SECRET, 'USER_UNAUTHORIZED'],
    [`NotBasic ${SECRET}`, 'USER_UNAUTHORIZED'],
    [`Bearer ${SECRET}`, 'USER_UNAUTHORIZED'],
    ['Basic', 'INVALID_CREDENTIALS'],
    [`Basic ${SECRET} more`, 'INVALID_CREDENTIALS'],
    [`Basic !${SECRET}`, 'INVALID_CREDENTIALS'],
    [`Basic ${base64('ada:pässword')}`, 'INVALID_CREDENTIALS'],
    [`Basic ${base64('ADA:pässword:1')}`, 'INVALID_CREDENTIALS'],
  ])('refuses %j with a challenge, even on a plain app', async (header, code) => {
    const res = await guarded().set('Authorization', header).expect(401);
    expect(res.headers['www-authenticate']).toMatch(/^Basic realm="Restricted"/);
    expect(res.body.errorCode).toBe(code);
  });

  it('keeps a realm inside its quotes', async () => {
    const res = await guarded('The "docs"\r\n').expect(401);
    expect(res.headers['www-authenticate']).toMatch(/^Basic realm="The \\"docs\\"\?\?"/);
  });

  it.each(['', '  ', undefined, 'ada:password', base64(':'), base64('no colon')])(
    'throws at startup for the secret %j',
    (secret) => {
      expect(() => createKit().getBasicAuthMiddleware(secret)).toThrow(
        /^\[BASIC_AUTH_SECRET_INVALID\] getBasicAuthMiddleware\(\): .*toString\('base64'\)/,
      );
    },
  );
});

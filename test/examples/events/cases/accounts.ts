import { expect, it } from 'vitest';
import type { Api } from '../api.js';
import { logIn, newCredentials, newVolunteer, outcomeOf, resultOf } from '../client.js';

export function accountCases(api: Api) {
  it('registers a volunteer, who logs in, is known by the token, and logs out', async () => {
    const { email, password } = newCredentials();
    const body = { email: email.toUpperCase(), password, role: 'organiser' };
    const account = await resultOf(api.anyone.POST('/accounts', { body }));
    expect(account).toEqual({ id: expect.any(Number), email, role: 'volunteer' });

    const token = await logIn(api.anyone, body);
    expect(await resultOf(api.as(token).GET('/accounts/me'))).toEqual(account);
    expect(await outcomeOf(api.as(token).DELETE('/sessions'))).toBe('204');
    expect(await outcomeOf(api.as(token).GET('/accounts/me'))).toBe('401 INVALID_CREDENTIALS');
  });

  it('stores neither a password nor a token, and salts each hash', async () => {
    const first = newCredentials();
    const second = { ...newCredentials(), password: first.password };
    for (const body of [first, second]) await resultOf(api.anyone.POST('/accounts', { body }));
    const token = await logIn(api.anyone, first);

    const rows = await api.sql<{ password_hash: string }>(
      'SELECT * FROM accounts LEFT JOIN sessions ON account_id = id WHERE email = ANY ($1)',
      [[first.email, second.email]],
    );
    expect(new Set(rows.map((row) => row.password_hash)).size).toBe(2);
    expect(JSON.stringify(rows)).not.toContain(first.password);
    expect(JSON.stringify(rows)).not.toContain(token);
  });

  it('keeps simultaneous log-ins apart', async () => {
    const all = [newCredentials(), newCredentials()];
    await Promise.all(all.map((body) => resultOf(api.anyone.POST('/accounts', { body }))));
    const tokens = await Promise.all(all.map((body) => logIn(api.anyone, body)));
    for (const [at, token] of tokens.entries()) {
      expect((await resultOf(api.as(token).GET('/accounts/me'))).email).toBe(all[at].email);
    }
  });

  it('refuses a taken address and a short password', async () => {
    const { email } = await resultOf(api.volunteers[0].GET('/accounts/me'));
    const taken = api.anyone.POST('/accounts', { body: { ...newCredentials(), email } });
    expect(await outcomeOf(taken)).toBe('409 DUPLICATE_ENTRY');
    const short = api.anyone.POST('/accounts', {
      body: { ...newCredentials(), password: 'short' },
    });
    expect(await outcomeOf(short)).toBe('400 SCHEMA_VALIDATION_ERROR');
  });

  it('answers a wrong password and an unknown address alike', async () => {
    const { email } = await resultOf(api.volunteers[0].GET('/accounts/me'));
    const wrong = await api.anyone.POST('/sessions', { body: { ...newCredentials(), email } });
    const unknown = await api.anyone.POST('/sessions', { body: newCredentials() });
    expect([wrong.response.status, wrong.error?.errorCode]).toEqual([401, 'INVALID_CREDENTIALS']);
    expect(unknown.error).toEqual(wrong.error);
  });

  it('keeps credentials of the wrong type, or none, from Passport', async () => {
    const { email } = newCredentials();
    // @ts-expect-error a password is text
    const numeric = api.anyone.POST('/sessions', { body: { email, password: 12345 } });
    expect(await outcomeOf(numeric)).toBe('400 SCHEMA_VALIDATION_ERROR');
    // @ts-expect-error the password is required
    const missing = api.anyone.POST('/sessions', { body: { email } });
    expect(await outcomeOf(missing)).toBe('400 SCHEMA_VALIDATION_ERROR');
  });

  it('refuses a missing token and an expired one', async () => {
    expect(await outcomeOf(api.anyone.GET('/accounts/me'))).toBe('401 USER_UNAUTHORIZED');
    const volunteer = api.as(await newVolunteer(api.anyone));
    const { id } = await resultOf(volunteer.GET('/accounts/me'));
    await api.sql(`UPDATE sessions SET expires_at = '2000-01-01' WHERE account_id = $1`, [id]);
    expect(await outcomeOf(volunteer.GET('/accounts/me'))).toBe('401 TOKEN_EXPIRED');
  });
}

import { DatabaseError, DuplicateError, InvalidCredentialsError } from 'expressive-kit';
import { validator } from 'expressive-kit/plain';
import passport from 'passport';
import { Strategy as LocalStrategy } from 'passport-local';
import * as z from 'zod';
import type { Services } from '../services/index.js';
import type { EventsToolkit } from './toolkit.js';

const Email = z.email().max(254).toLowerCase();

const SAMPLE_PASSWORD = { examples: ['a few long words'] };

export const Password = z.string().min(10).max(200).meta(SAMPLE_PASSWORD);

export const Account = z
  .object({ id: z.int(), email: z.email(), role: z.enum(['volunteer', 'organiser']) })
  .meta({ id: 'Account' });

const Credentials = z.object({
  email: Email,
  password: z.string().min(1).max(200).meta(SAMPLE_PASSWORD),
});

const Session = z.object({ token: z.string(), expiresAt: z.date() }).meta({ id: 'Session' });

export function accountRoutes({ expressiveRouter }: EventsToolkit, { accounts }: Services) {
  const { router, addRoute } = expressiveRouter({
    errors: [DatabaseError],
    oapi: { tags: ['Accounts'] },
  });
  // A Passport of this app's own. The strategy is registered and used by its name: Passport shares
  // one that is given straight to `authenticate` among requests, and mixes up their callers.
  const authenticator = new passport.Passport().use(
    new LocalStrategy({ usernameField: 'email' }, (email, password, done) =>
      accounts.checkPassword(email, password).then((account) => done(null, account), done),
    ),
  );

  addRoute(
    {
      method: 'post',
      path: '/accounts',
      security: [],
      body: z.object({ email: Email, password: Password }),
      status: 201,
      response: Account,
      errors: [DuplicateError],
      oapi: { summary: 'Register as a volunteer' },
    },
    (req) => accounts.register(req.body.email, req.body.password),
  );

  addRoute(
    {
      method: 'get',
      path: '/accounts/me',
      response: Account,
      oapi: { summary: 'Read your account' },
    },
    (req) => req.auth,
  );

  addRoute(
    {
      method: 'post',
      path: '/sessions',
      security: [],
      body: Credentials,
      status: 201,
      response: Session,
      errors: [InvalidCredentialsError],
      oapi: { summary: 'Log in, for a bearer token' },
    },
    // A route's middlewares run before its validation, and Passport hands on whatever was sent.
    validator.body(Credentials),
    authenticator.authenticate('local', { session: false, failWithError: true }),
    (req) => {
      if (!req.user) throw new InvalidCredentialsError();
      return accounts.startSession(req.user.id);
    },
  );

  addRoute(
    {
      method: 'delete',
      path: '/sessions',
      status: 204,
      oapi: { summary: 'Log out everywhere' },
    },
    (req) => accounts.endSessions(req.auth.id),
  );

  return router;
}

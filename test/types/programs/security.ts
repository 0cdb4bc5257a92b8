import { bootstrap, SWG } from 'expressive-kit';
import { exactly, kit } from './setup.js';

type User = { id: number; roles: string[] };
type Service = { service: string };
declare const findUser: (token: string) => Promise<User | null>;
declare const services: Map<string, Service>;

const { expressiveRouter } = bootstrap({
  logger: console,
  security: {
    bearer: {
      scheme: SWG.securitySchemes.BearerAuth(),
      verify: (token, req) => {
        exactly<string>()(token);
        exactly<string>()(req.method);
        return findUser(token);
      },
      scopes: (caller) => caller.roles,
    },
    key: { scheme: SWG.securitySchemes.ApiKeyAuth('X-Key'), verify: (key) => services.get(key) },
    basic: {
      scheme: SWG.securitySchemes.BasicAuth(),
      verify: async ({ username, password }) => {
        exactly<string>()(password);
        return password === 'secret' && { username };
      },
    },
  },
  defaultSecurity: ['bearer'],
});
const { addRoute } = expressiveRouter();
const at = { method: 'get', path: '/' } as const;

addRoute(at, (req) => exactly<User>()(req.auth));
addRoute({ ...at, security: ['key'] }, (req) => exactly<Service>()(req.auth));
addRoute({ ...at, security: ['basic'] }, (req) => exactly<string>()(req.auth.username));
addRoute({ ...at, security: [{ bearer: ['admin'] }] }, (req) => exactly<User>()(req.auth));
addRoute({ ...at, security: ['bearer', 'key'] }, (req) => exactly<User | Service>()(req.auth));
addRoute({ ...at, security: [] }, (req) => exactly<undefined>()(req.auth));
addRoute({ ...at, security: ['bearer', {}] }, (req) => exactly<User | undefined>()(req.auth));
addRoute({ ...at, security: [{ bearer: [] }, {}] }, (req) => exactly<User | undefined>()(req.auth));
addRoute({ ...at, security: [SWG.security('key')] }, (req) => exactly<Service>()(req.auth));
addRoute({ ...at, oapi: { security: [SWG.security('bearer', ['admin'])] } }, (req) =>
  exactly<User>()(req.auth),
);
addRoute(
  at,
  (req, _res, next) => next(exactly<User>()(req.auth)),
  (req) => req.auth.id,
);
// @ts-expect-error: no such field on the caller
addRoute(at, (req) => req.auth.email);
// @ts-expect-error: there may be no caller
addRoute({ ...at, security: ['bearer', {}] }, (req) => req.auth.id);

// Types have no order of keys, so "the first one's caller" is typed as any of them.
addRoute({ ...at, security: [{ bearer: [], key: [] }] }, (req) =>
  exactly<User | Service>()(req.auth),
);

const internal = expressiveRouter({ security: ['key'], oapi: { tags: ['Internal'] } });
internal.addRoute(at, (req) => exactly<Service>()(req.auth));
internal.addRoute({ ...at, security: ['bearer'] }, (req) => exactly<User>()(req.auth));
expressiveRouter({ security: [] }).addRoute(at, (req) => exactly<undefined>()(req.auth));
expressiveRouter({ oapi: { tags: ['Books'] } }).addRoute(at, (req) => exactly<User>()(req.auth));

// @ts-expect-error: an unknown scheme
addRoute({ ...at, security: ['baerer'] }, () => 1);
// @ts-expect-error: an unknown scheme with scopes
addRoute({ ...at, security: [{ baerer: ['admin'] }] }, () => 1);
// @ts-expect-error: an unknown scheme beside a known one
addRoute({ ...at, security: [{ bearer: [], kye: [] }] }, () => 1);
// @ts-expect-error: an unknown scheme on a router
expressiveRouter({ security: ['kye'] });
// @ts-expect-error: a misspelt key on a router
expressiveRouter({ strict: true, securty: ['key'] });
// @ts-expect-error: this bootstrap has no schemes
kit.expressiveRouter().addRoute({ ...at, security: ['bearer'] }, () => 1);
// @ts-expect-error: this bootstrap has no schemes
kit.expressiveRouter().addRoute({ ...at, security: [{ bearer: [] }] }, () => 1);

const bearer = { scheme: SWG.securitySchemes.BearerAuth(), verify: findUser };
// @ts-expect-error: an unknown scheme as the default
bootstrap({ logger: console, security: { bearer }, defaultSecurity: ['baerer'] });
// @ts-expect-error: verify is missing
bootstrap({ logger: console, security: { bearer: { scheme: bearer.scheme } } });
bootstrap({
  logger: console,
  // @ts-expect-error: basic credentials are no string
  security: { basic: { scheme: SWG.securitySchemes.BasicAuth(), verify: findUser } },
});

const open = bootstrap({ logger: console, security: { bearer } }).expressiveRouter();
open.addRoute(at, (req) => exactly<undefined>()(req.auth));
open.addRoute({ ...at, security: ['bearer'] }, (req) => exactly<User>()(req.auth));

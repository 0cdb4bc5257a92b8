import { SWG, TokenExpiredError } from 'expressive-kit';
import request from 'supertest';
import { createKit } from '../support/kit.js';

const { BearerAuth, BasicAuth, ApiKeyAuth } = SWG.securitySchemes;

export const ada = { name: 'ada', roles: ['admin', 'read'] };
export const bob = { name: 'bob', roles: ['read'] };

export const SCHEMES = {
  bearer: {
    scheme: BearerAuth(),
    verify: async (token) => ({ ada, bob })[token],
    scopes: (caller) => caller.roles,
  },
  key: {
    scheme: ApiKeyAuth('X-Api-Key'),
    verify(key) {
      if (key === 'old') throw new TokenExpiredError('The key has expired');
      return key === 'good' && { name: 'service' };
    },
  },
  basic: { scheme: BasicAuth(), verify: (credentials) => credentials },
};

export const whoAmI = (req) => req.auth ?? 'nobody';
export const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** An app whose one route answers with its caller. */
export function secured(route, options = {}, routerOptions = {}) {
  const kit = createKit({ security: SCHEMES, ...options }, routerOptions);
  kit.addRoute({ method: 'get', path: '/me', ...route }, whoAmI);
  const app = kit.build();
  return {
    ...kit,
    app,
    call: (headers = {}, query = '') => request(app).get(`/me${query}`).set(headers),
  };
}

import request from 'supertest';
import { createKit } from './kit.js';

/** An app with the one route `GET /thing`, or whatever `route` says instead. */
export function oneRoute(route, ...handlers) {
  const kit = createKit();
  const declared = { method: 'get', path: '/thing', ...route };
  kit.addRoute(declared, ...handlers);
  const app = kit.build();
  return {
    ...kit,
    app,
    call: (query = '') => request(app)[declared.method](declared.path + query),
  };
}

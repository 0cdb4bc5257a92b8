import { bootstrap, SWG } from 'expressive-kit';
import { findCaller } from './tokens.js';

export const { defineDependency, expressiveRouter, expressiveServer, serve, swaggerBuilder } =
  bootstrap({
    logger: console,
    security: { token: { scheme: SWG.securitySchemes.BearerAuth(), verify: findCaller } },
    // A route is closed unless it says `security: []`.
    defaultSecurity: ['token'],
  });

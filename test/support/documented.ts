import { createKit } from './kit.js';
import { documentOf } from './openapi.js';

/**
 * An app with docs and the given routes, which are `GET /it` unless they say otherwise.
 * `configure` gets the swagger builder, or is the whole config.
 */
export function documentedApp(routes, configure: any = {}, { prefix = '/', router = {} } = {}) {
  const kit = createKit({}, router);
  for (const route of routes) kit.addRoute({ method: 'get', path: '/it', ...route }, () => 1);
  const config =
    typeof configure === 'function' ? configure(kit.swaggerBuilder()).build() : configure;
  const app = kit.expressiveServer().withRoutes(prefix, kit.router).withSwagger({ config }).build();
  return { app, logs: kit.logs };
}

/** The checked document of such an app. */
export function documentWith(...given: Parameters<typeof documentedApp>) {
  return documentOf(documentedApp(...given).app);
}

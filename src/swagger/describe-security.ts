import { isDeepStrictEqual } from 'node:util';
import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { Settings } from '../declaration/settings.js';
import type { SwaggerConfig, Requirement, SecurityScheme } from '../openapi/types.js';
import { schemeNamesIn, toRequirements, unknownScheme } from '../security/requirements.js';
import { StartupError } from '../startup/startup-error.js';

export interface DocumentSecurity {
  schemes: Record<string, SecurityScheme>;
  security: Requirement[] | undefined;
}

function enforcedSchemes(all: Iterable<Settings>): Map<string, SecurityScheme> {
  const schemes = new Map<string, SecurityScheme>();
  for (const [name, { scheme }] of [...all].flatMap((settings) => [...settings.schemes])) {
    if (schemes.has(name) && !isDeepStrictEqual(schemes.get(name), scheme)) {
      const problem = `two bootstraps define the scheme "${name}" differently. Rename one.`;
      throw new StartupError('SECURITY_CONFLICT', 'build()', problem);
    }
    schemes.set(name, scheme);
  }
  return schemes;
}

/** The document's schemes and default, checked so that it promises no security that is not there. */
export function describeSecurity(
  routes: readonly MountedRoute[],
  config: SwaggerConfig,
  settings: Settings | undefined,
): DocumentSecurity {
  const owners = new Set([settings ?? [], ...routes.map(({ record }) => record.settings)].flat());
  const [owner] = owners;
  const enforced = enforcedSchemes(owners);
  const schemes = { ...config.components?.securitySchemes, ...Object.fromEntries(enforced) };
  const where = 'withDefaultSecurity()';
  const stated = config.security && toRequirements(config.security, where, 'the default');

  for (const name of schemeNamesIn(stated)) {
    if (!enforced.has(name) || schemeNamesIn(owner?.defaultSecurity).includes(name)) continue;
    const problem = `"${name}" would be documented as the default but not enforced. Put it in bootstrap({ defaultSecurity }).`;
    throw new StartupError('SECURITY_CONFLICT', where, problem);
  }

  const uses = [
    { label: where, list: stated },
    ...routes.map(({ label, record }) => ({ label, list: record.oapi.security })),
  ];
  const unenforced = new Set(Object.keys(schemes).filter((name) => !enforced.has(name)));
  for (const { label, list } of uses) {
    for (const name of schemeNamesIn(list).filter((used) => !Object.hasOwn(schemes, used))) {
      // Beside enforced schemes it is likely a typo, which would leave the route open.
      if (enforced.size > 0)
        throw unknownScheme(name, Object.keys(schemes), label, 'oapi.security');
      unenforced.add(name);
    }
  }
  if (unenforced.size > 0) {
    const names = [...unenforced].map((name) => `"${name}"`).join(', ');
    owner?.log.warnOnce(
      `The security of ${names} is documentation only: it is not enforced. Check it in your own middleware, or declare it in bootstrap({ security }).`,
    );
  }
  const security = stated ?? owner?.defaultSecurity;
  return { schemes, security: security?.length ? security : undefined };
}

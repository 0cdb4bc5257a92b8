import type { Mounts } from '../declaration/mounted-routes.js';

/** Warns of routes that stand under some security which does not reach them. */
export function warnOfOpenRoutes({ routes, undeclared }: Mounts): void {
  const open = routes.filter(({ record, looksSecured }) => looksSecured && !record.security);
  open[0]?.record.settings.log.warnOnce(
    `Anyone can call ${open.map(({ label }) => label).join(', ')}: a router's security does not reach the routers that are mounted on it. State security on the inner router or on each route, as security: [] where it is public.`,
  );

  for (const { label, settings, looksSecured } of undeclared) {
    if (!looksSecured && !settings.defaultSecurity?.length) continue;
    const security = settings.defaultSecurity?.length ? 'defaultSecurity' : "its router's security";
    settings.log.warnOnce(
      `${label} was added without addRoute, so ${security} does not protect it. Declare it with addRoute.`,
    );
  }
}

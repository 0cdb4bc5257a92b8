import { pathToRegexp } from 'path-to-regexp';
import { schemasFor } from '../declaration/dependency.js';
import type { MountedRoute, Mounts } from '../declaration/mounted-routes.js';
import { joinPaths, parameterNames, spellPath, variantsOf } from '../express/path-pattern.js';
import { PathTrie } from '../express/path-trie.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import type { Schema } from '../schema/types.js';
import { StartupError } from '../startup/startup-error.js';
import { claimPaths } from './duplicates.js';
import { warnOfOpenRoutes } from './open-routes.js';

/** Only now is the prefix known, which may be where a parameter of the schema comes from. */
function checkParams({ record, variants, label }: MountedRoute, params: Schema): void {
  const shape = params.outline('request');
  // The user's own code may make a field out of any parameter.
  if (shape.raw) return;
  const available = (record.matching.mergeParams ? variants : variantsOf(record.path)).flatMap(
    parameterNames,
  );
  for (const [name, { required }] of fieldsOf(shape)) {
    // An optional one may belong to another prefix of the same router.
    if (!required || available.includes(name)) continue;
    const problem = `params has "${name}", which the path lacks. Add :${name} to the path, or take it out of the schema.`;
    throw new StartupError('ROUTE_PARAM_UNKNOWN', label, problem);
  }
}

/** Paths that only a parameter can match. Whatever matches them all matches all that the route does. */
function samplesOf({ variants }: MountedRoute): string[] {
  return variants.flatMap((variant) =>
    ['\u00a7', '\u00a7/'.repeat(15) + '\u00a7'].map((rest) =>
      spellPath(variant, ({ type }) => (type === 'param' ? '\u00a7' : rest)),
    ),
  );
}

function hides(earlier: MountedRoute, later: MountedRoute, samples: string[]): boolean {
  const { method, matching } = earlier.record;
  if (method !== later.record.method && !(method === 'get' && later.record.method === 'head'))
    return false;
  // Express drops a path's own trailing slash, unless its router is strict.
  const path = joinPaths(earlier.prefix, earlier.record.path);
  const pattern = matching.strict ? path : path.replace(/(?<=.)\/+$/, '');
  const { regexp } = pathToRegexp(pattern, {
    sensitive: matching.caseSensitive,
    trailing: !matching.strict,
  });
  return samples.every((sample) => regexp.test(sample));
}

/** The checks that need the whole app: what each route's prefix is, and which routes come before it. */
export function checkMounts({ routes, undeclared }: Mounts): void {
  const claimed = new Map<string, string>();
  const earlier = new PathTrie();
  routes.forEach((route, at) => {
    if (!route.prefixKnown) return;
    const { record, label } = route;
    for (const params of schemasFor('params', record.schemas, record.needs))
      checkParams(route, params);
    if (record.when) return;
    claimPaths(claimed, record.method, route.variants, label);
    const samples = samplesOf(route);
    const hider = earlier.find(samples[0]!).find((entry) => hides(routes[entry]!, route, samples));
    if (hider !== undefined) {
      record.settings.log.warnOnce(
        `${label} is hidden by ${routes[hider]!.label}, which matches all its requests first. Declare it before that route.`,
      );
    }
    earlier.add(joinPaths(route.prefix, record.path), at);
  });

  warnOfOpenRoutes({ routes, undeclared });
}

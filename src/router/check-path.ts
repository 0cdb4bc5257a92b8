import { parameterNames, variantsOf, type Variant } from '../express/path-pattern.js';
import { StartupError } from '../startup/startup-error.js';

/** Express would take `/{id}` for optional text, and never match the URL that was meant. */
const OPENAPI_PARAMETER = /(?<=\/)\{([a-z_][\w-]*)\}(?=[/.]|$)/gi;

/** Rewrites the habits of Express 4 and of OpenAPI. */
function repair(path: string): string {
  return (path.startsWith('/') || path.startsWith('{/') ? path : `/${path}`)
    .replace(OPENAPI_PARAMETER, (_, name: string) =>
      name.includes('-') ? `:"${name}"` : `:${name}`,
    )
    .replace(/\/:(\w+)\(\.?[*+]\)/g, '/*$1')
    .replace(/(:\w+)\([^)]*\)/g, '$1')
    .replace('(.*)', '*')
    .replace(/\/:(\w+)[*+]/g, '/*$1')
    .replace(/([/.]:\w+)\?/g, '{$1}')
    .replace(/\*(?![\p{ID_Start}$_"])/gu, '*path');
}

function tryParse(path: string): Variant[] | Error {
  try {
    return variantsOf(path);
  } catch (error) {
    return error as Error;
  }
}

function faultOf(path: string, parsed: Variant[] | Error): string | undefined {
  if (!/^\{?\//.test(path)) return 'a path starts with "/"';
  if (path.match(OPENAPI_PARAMETER))
    return 'in Express, braces mark an optional part, not a parameter';
  if (parsed instanceof Error)
    return `Express 5 refuses the path (${parsed.message.split(/[:;] /)[0]})`;
  const repeats = parsed.map(parameterNames).some((names) => new Set(names).size < names.length);
  return repeats ? 'two parameters have the same name' : undefined;
}

export function checkPath(path: unknown, where: string): Variant[] {
  if (typeof path !== 'string') {
    const fix = 'Give one string such as /books/:id; a RegExp or a list cannot be documented.';
    throw new StartupError('ROUTE_PATH_INVALID', where, `path is not a string. ${fix}`);
  }
  const parsed = tryParse(path);
  const fault = faultOf(path, parsed);
  if (!fault) return parsed as Variant[];
  const repaired = repair(path);
  const fix = faultOf(repaired, tryParse(repaired))
    ? 'Give each parameter a name of its own, and put a backslash before any of ()[]{}?+!:* that is only text.'
    : `Write ${repaired}`;
  throw new StartupError('ROUTE_PATH_INVALID', where, `${fault}. ${fix}`);
}

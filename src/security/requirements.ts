import { DEFAULT_LIMITS } from '../context/limits.js';
import { copyObject } from '../openapi/copy-object.js';
import type { Requirement } from '../openapi/types.js';
import { isData } from '../schema/convert.js';
import { checkKeys, checkOption, checkTypes, isObject, suggest } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { extractorFor } from './credentials.js';
import type { SecurityDefinition } from './types.js';

export type Schemes = ReadonlyMap<string, SecurityDefinition>;

export function resolveSchemes(given: object | undefined, where: string): Schemes {
  checkOption(
    given === undefined || isObject(given),
    where,
    'security',
    'an object of schemes by name',
  );
  const schemes = new Map<string, SecurityDefinition>(Object.entries(given ?? {}));
  for (const [name, definition] of schemes) {
    checkKeys(definition, ['scheme', 'verify', 'scopes'], where, `security.${name}`);
    checkTypes(definition, { scopes: 'function' }, where);
    checkOption(
      /^[\w.-]+$/.test(name),
      where,
      `the scheme name "${name}"`,
      'letters, digits, ".", "-" and "_"',
    );
    const { scheme, verify } = definition;
    const complete = isObject(scheme) && typeof verify === 'function';
    if (complete) copyObject('securityScheme', scheme, { where, name: `security.${name}.scheme` });
    if (!complete || !extractorFor(scheme, DEFAULT_LIMITS)) {
      const fix = 'a scheme from SWG.securitySchemes and a verify function';
      throw new StartupError('SECURITY_INVALID', where, `security.${name} needs ${fix}.`);
    }
  }
  return schemes;
}

/** A security list in OpenAPI's own form, with each bare name spelt out. */
export function toRequirements(list: unknown, where: string, key: string): Requirement[] {
  const isScopes = (scopes: unknown): boolean =>
    Array.isArray(scopes) && scopes.every((scope) => typeof scope === 'string');
  // A Map or a promise has no keys, and would pass for the `{}` that lets anyone in.
  const isAlternative = (item: unknown): boolean =>
    typeof item === 'string' || (isData(item) && Object.values(item).every(isScopes));
  if (!Array.isArray(list) || !Array.from(list).every(isAlternative)) {
    const fix = `Write it as ['bearer'] or [{ bearer: ['admin'] }], or [] for a public route.`;
    throw new StartupError('SECURITY_INVALID', where, `${key} is not a list of schemes. ${fix}`);
  }
  return list.map((item) => (typeof item === 'string' ? { [item]: [] } : structuredClone(item)));
}

export function schemeNamesIn(requirements: readonly Requirement[] = []): string[] {
  return [...new Set(requirements.flatMap(Object.keys))];
}

export function unknownScheme(
  name: string,
  known: string[],
  where: string,
  key: string,
): StartupError {
  const fix = known.length > 0 ? suggest(name, known) : 'Declare it in bootstrap({ security }).';
  return new StartupError(
    'SECURITY_SCHEME_UNKNOWN',
    where,
    `${key} names the unknown scheme "${name}". ${fix}`,
  );
}

/** The requirements of a `security` key, of which every scheme must be enforceable. */
export function resolveRequirements(
  list: unknown,
  schemes: Schemes,
  where: string,
  key = 'security',
): Requirement[] | undefined {
  if (list === undefined) return undefined;
  const requirements = toRequirements(list, where, key);
  for (const [name, scopes] of requirements.flatMap((requirement) => Object.entries(requirement))) {
    const definition = schemes.get(name);
    if (!definition) throw unknownScheme(name, [...schemes.keys()], where, key);
    if (scopes.length > 0 && !definition.scopes) {
      const problem = `${key} asks for scopes of "${name}". Give that scheme a scopes function.`;
      throw new StartupError('SECURITY_SCOPES_MISSING', where, problem);
    }
  }
  return requirements;
}

/** Whether a caller who meets the first also meets the second. */
export function implies(stronger: Requirement, weaker: Requirement): boolean {
  return Object.entries(weaker).every(
    ([name, scopes]) =>
      Object.hasOwn(stronger, name) && scopes.every((scope) => stronger[name]!.includes(scope)),
  );
}

/** What to enforce on a route whose `oapi.security` has a say too. It can only add to the demand. */
export function reconcile(
  demanded: Requirement[] | undefined,
  written: readonly Requirement[],
  schemes: Schemes,
  where: string,
): Requirement[] {
  const alternatives = written.length > 0 ? written : [{}];
  if (
    demanded?.length &&
    !alternatives.every((own) => demanded.some((other) => implies(own, other)))
  ) {
    const fix = 'Remove oapi.security, or state what you mean in the security key.';
    const problem = `oapi.security is weaker than the ${JSON.stringify(demanded)} that applies here. ${fix}`;
    throw new StartupError('SECURITY_CONFLICT', where, problem);
  }
  const enforced = written.map((own) =>
    Object.fromEntries(Object.entries(own).filter(([name]) => schemes.has(name))),
  );
  if (schemeNamesIn(enforced).length === 0) return demanded ?? [];
  const unenforced = written.find(
    (own, at) => Object.keys(own).length > 0 && Object.keys(enforced[at]!).length === 0,
  );
  if (unenforced) {
    const problem = `oapi.security offers "${Object.keys(unenforced)[0]}" as an alternative to an enforced scheme, but nothing verifies it. Declare it in bootstrap({ security }).`;
    throw new StartupError('SECURITY_CONFLICT', where, problem);
  }
  return resolveRequirements(enforced, schemes, where, 'oapi.security')!;
}

/** Whether a caller with no credential is refused. */
export function needsCredential(requirements: readonly Requirement[] | undefined): boolean {
  return !!requirements?.length && requirements.every((each) => Object.keys(each).length > 0);
}

import type { Settings } from '../../declaration/settings.js';
import type { Requirement } from '../../openapi/types.js';
import { resolveRequirements, schemeNamesIn } from '../../security/requirements.js';
import { StartupError } from '../../startup/startup-error.js';

export interface OperationSecurity {
  enforced: Requirement[] | undefined;
  /** For the document. */
  shown: Requirement[] | undefined;
}

/**
 * An alternative with no verifier can never pass, so it is left out. An operation with no handler
 * guards nothing, and stays open where nothing could verify it.
 */
export function securityOf(
  written: Requirement[] | undefined,
  hasHandler: boolean,
  label: string,
  settings: Settings,
): OperationSecurity {
  const { schemes, defaultSecurity, log } = settings;
  if (written === undefined) return { enforced: defaultSecurity, shown: defaultSecurity };
  const isVerifiable = (requirement: Requirement): boolean =>
    Object.entries(requirement).every(
      ([name, scopes]) =>
        schemes.has(name) && (hasHandler || scopes.length === 0 || schemes.get(name)!.scopes),
    );
  const usable = written.filter(isVerifiable);
  const unknown = schemeNamesIn(written).filter((name) => !schemes.has(name));

  if (schemeNamesIn(written).length > 0 && schemeNamesIn(usable).length === 0) {
    if (!hasHandler) return { enforced: [], shown: written };
    const problem = `it is secured by "${unknown[0]}", which nothing verifies. Declare that scheme in bootstrap({ security }).`;
    throw new StartupError('SPEC_VERIFIER_MISSING', label, problem);
  }
  for (const name of unknown) {
    log.warnOnce(
      `The scheme "${name}" has no verifier, so only its alternatives let a caller in. Declare it in bootstrap({ security }).`,
    );
  }
  const enforced = resolveRequirements(usable, schemes, label);
  return { enforced, shown: enforced };
}

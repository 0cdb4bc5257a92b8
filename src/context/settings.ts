import type { ErrorPolicy } from '../errors/policy.js';
import type { Requirement, SecurityDefinition } from '../security/types.js';
import type { Limits } from './limits.js';

/** All that one `bootstrap()` call decides. Nothing is shared between two of them. */
export interface Settings extends ErrorPolicy {
  schemes: ReadonlyMap<string, SecurityDefinition>;
  defaultSecurity: Requirement[] | undefined;
  limits: Limits;
}

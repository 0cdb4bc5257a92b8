import type { Limits } from '../context/limits.js';
import type { FindOperation } from '../context/operation.js';
import type { PendingWork } from '../context/pending-work.js';
import type { TemporaryFiles } from '../context/temporary-files.js';
import type { UploadBudget } from '../context/upload-budget.js';
import type { ErrorPolicy } from '../errors/policy.js';
import type { Requirement } from '../openapi/types.js';
import type { SecurityDefinition } from '../security/types.js';

/** All that one `bootstrap()` call decides. Nothing is shared between two of them. */
export interface Settings extends ErrorPolicy {
  schemes: ReadonlyMap<string, SecurityDefinition>;
  defaultSecurity: Requirement[] | undefined;
  limits: Limits;
  uploadBudget: UploadBudget;
  temporaryFiles: TemporaryFiles;
  /** Alerts, and the tasks of `silently`. */
  background: PendingWork;
  /** Handed in, since it asks the document, and routers know nothing of that. */
  findOperation: FindOperation;
}

import type { Imported, RouteRecord } from '../../declaration/record.js';
import type { Settings } from '../../declaration/settings.js';
import { NotImplementedError } from '../../errors/classes.js';
import type { Requirement } from '../../openapi/types.js';
import type { Envelope } from '../../response/envelope.js';
import type { SchemaSet } from '../check/schema-set.js';
import { labelOf, type SpecOperation } from '../load/import-operations.js';
import { describePlace } from '../load/place.js';
import { inputOf } from './input.js';
import { toExpressPath } from './paths.js';
import { outputOf } from './responses.js';
import type { Listed } from './routes.js';
import { securityOf } from './security.js';

export const MATCHING = { mergeParams: true };

/** What stands behind an operation. */
export type Answerer = 'handler' | 'mock' | 'nothing';

/** What the routes of one description share. */
export interface Mounting {
  settings: Settings;
  source: Imported['source'];
  schemas: SchemaSet;
  validateResponses: boolean;
  /** From the options, in place of the file's. */
  security: ReadonlyMap<SpecOperation, Requirement[] | undefined>;
}

/** Successes go out as the file describes them; the toolkit's own errors keep their envelope. */
function withoutSuccessWrapper(envelope: Envelope): Envelope {
  return {
    success: ({ result }) => result,
    successSchema: (result) => result,
    failure: (failure) => envelope.failure(failure),
    failureSchema: () => envelope.failureSchema(),
    failureType: envelope.failureType,
  };
}

function warnOfStrayParameters({ operation, path, place }: SpecOperation, { log }: Settings): void {
  for (const { name, in: location } of operation.parameters ?? []) {
    if (location !== 'path' || path.includes(`{${name}}`)) continue;
    log.warnOnce(
      `${describePlace(place)}: the path has no {${name}}, so that parameter checks nothing. Rename one of them.`,
    );
  }
}

/** Makes the records of a description's routes. */
export function recorder(mounting: Mounting): (listed: Listed, answerer: Answerer) => RouteRecord {
  const { settings, source, schemas, validateResponses, security } = mounting;
  const envelope = withoutSuccessWrapper(settings.envelope);
  const notImplemented = new NotImplementedError();

  return ([position, entry], answerer) => {
    const { method, operation, fault, unsound } = entry;
    const label = labelOf(entry);
    warnOfStrayParameters(entry, settings);
    const replaced = security.get(entry);
    const { enforced, shown } = replaced
      ? { enforced: replaced, shown: replaced }
      : securityOf(operation.security, answerer === 'handler', label, settings);
    const sound = Object.entries(operation.responses).filter(
      ([status]) => !unsound.includes(status),
    );
    const checked = { ...(!fault && operation), responses: Object.fromEntries(sound) };
    return {
      method,
      path: toExpressPath(entry),
      settings,
      envelope,
      imported: { source, position, operation: { ...operation, security: shown } },
      limits: settings.limits,
      security: enforced,
      schemas: {},
      body: operation.requestBody && { schema: undefined, types: undefined, raw: false },
      ...inputOf(checked, schemas, settings.limits, answerer !== 'handler'),
      output: outputOf(checked, label, schemas, validateResponses),
      errors: answerer === 'nothing' ? [notImplemented] : [],
      oapi: {},
      matching: MATCHING,
    };
  };
}

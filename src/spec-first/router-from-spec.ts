import type { Router } from 'express';
import type { Imported, RouteRecord } from '../declaration/record.js';
import type { Settings } from '../declaration/settings.js';
import { NotImplementedError } from '../errors/classes.js';
import { variantsOf } from '../express/path-pattern.js';
import type { Envelope } from '../response/envelope.js';
import { createExpressRouter, mountRoute } from '../router/create-router.js';
import { claimPaths } from '../router/duplicates.js';
import type { Handler } from '../router/run-handler.js';
import { checkKeys, checkOption, checkTypes, isObject } from '../startup/check-options.js';
import { SchemaSet } from './check/schema-set.js';
import { labelOf } from './load/import-operations.js';
import { loadSpec, type SpecOperation } from './load/load-spec.js';
import { describePlace } from './load/place.js';
import { Examples } from './mount/examples.js';
import { matchHandlers } from './mount/handlers.js';
import { inputOf } from './mount/input.js';
import { mockHandler } from './mount/mock.js';
import { inMatchingOrder, toExpressPath } from './mount/paths.js';
import { outputOf } from './mount/responses.js';
import { securityOf } from './mount/security.js';
import type { SpecOptions } from './types.js';

const MATCHING = { mergeParams: true };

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

/** Turns each operation of a description into a route on the chain that `addRoute` uses. */
export async function routerFromSpec(
  settings: Settings,
  given: string | URL | object,
  handlers: object = {},
  options: SpecOptions = {},
): Promise<Router> {
  const where = 'routerFromSpec()';
  checkOption(
    typeof given === 'string' || isObject(given),
    where,
    'the first argument',
    `a file's path, or a parsed document`,
  );
  checkOption(isObject(handlers), where, 'handlers', 'an object of handlers by operationId');
  checkKeys(options, ['mock', 'validateResponses'], where);
  checkTypes(options, { mock: 'boolean', validateResponses: 'boolean' }, where);
  const { mock = false, validateResponses = true } = options;

  const { operations, ...source } = await loadSpec(given, (message) =>
    settings.log.warnOnce(message),
  );
  const chains = matchHandlers(operations, handlers);
  const schemas = new SchemaSet(source.definitions);
  const examples = new Examples(schemas);
  const envelope = withoutSuccessWrapper(settings.envelope);
  const notImplemented = new NotImplementedError();
  const router = createExpressRouter(settings, MATCHING);
  const claimed = new Map<string, string>();

  /** Files do list one path twice, under other parameter names or a fragment. Only a handler makes that matter. */
  function claim(entry: SpecOperation, path: string): boolean {
    try {
      claimPaths(claimed, entry.method, variantsOf(path), labelOf(entry));
      return true;
    } catch (error) {
      if (chains.has(entry)) throw error;
      settings.log.warnOnce(
        `${describePlace(entry.place)} is left out: an earlier operation has its method and path.`,
      );
      return false;
    }
  }

  for (const [position, entry] of inMatchingOrder(operations)) {
    const { method, operation } = entry;
    const label = labelOf(entry);
    if (entry.fault && chains.has(entry)) throw entry.fault;
    if (entry.isUnreachable) continue;
    const path = toExpressPath(entry);
    if (!claim(entry, path)) continue;
    for (const { name, in: location } of operation.parameters ?? []) {
      if (location !== 'path' || entry.path.includes(`{${name}}`)) continue;
      settings.log.warnOnce(
        `${describePlace(entry.place)}: the path has no {${name}}, so that parameter checks nothing. Rename one of them.`,
      );
    }
    const chain = chains.get(entry);
    const { enforced, shown } = securityOf(
      operation.security,
      chain !== undefined,
      label,
      settings,
    );
    const imported: Imported = { source, position, operation: { ...operation, security: shown } };
    const record: RouteRecord = {
      method,
      path,
      settings,
      envelope,
      imported,
      limits: settings.limits,
      security: enforced,
      schemas: {},
      body: operation.requestBody && { schema: undefined, types: undefined, raw: false },
      ...inputOf(
        entry.fault ? { responses: {} } : operation,
        schemas,
        settings.limits,
        chain === undefined,
      ),
      output: outputOf(operation, label, schemas, validateResponses),
      errors: chain || (mock && !entry.fault) ? [] : [notImplemented],
      oapi: {},
      matching: MATCHING,
    };
    const refuse: Handler = () => {
      throw new NotImplementedError(`${label} is not implemented`);
    };
    const handler =
      chain?.at(-1) ?? (mock && !entry.fault ? mockHandler(operation, label, examples) : refuse);
    mountRoute(router, record, chain?.slice(0, -1) ?? [], handler);
  }
  return router;
}

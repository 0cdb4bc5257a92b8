import type { Router } from 'express';
import type { Settings } from '../declaration/settings.js';
import { checkHandlers, createExpressRouter, mountRoute } from '../router/create-router.js';
import type { Handler } from '../router/run-handler.js';
import { resolveRequirements } from '../security/requirements.js';
import type { SecurityList } from '../security/types.js';
import { checkKeys, checkOption, checkTypes, isObject } from '../startup/check-options.js';
import { SchemaSet } from './check/schema-set.js';
import { labelOf, type SpecOperation } from './load/import-operations.js';
import { loadSpec } from './load/load-spec.js';
import { Examples } from './mock/examples.js';
import { mockHandler } from './mock/mock-handler.js';
import { chooser } from './mount/alternatives.js';
import { matchKeys } from './mount/handlers.js';
import { notServed } from './mount/not-served.js';
import { warnOfPatchDefaults } from './mount/patch-defaults.js';
import { MATCHING, recorder, type Answerer } from './mount/record.js';
import { routesOf } from './mount/routes.js';
import type { SpecOptions } from './types.js';

function checkArguments(given: unknown, handlers: unknown, options: SpecOptions): void {
  const where = 'routerFromSpec()';
  const isSource = typeof given === 'string' || isObject(given);
  checkOption(isSource, where, 'the first argument', `a file's path, or a parsed document`);
  checkOption(isObject(handlers), where, 'handlers', 'an object of handlers by operationId');
  checkKeys(options, ['mock', 'validateResponses', 'security', 'int64'], where);
  checkTypes(options, { mock: 'boolean', validateResponses: 'boolean' }, where);
  const { security = {}, int64 = 'number' } = options;
  checkOption(
    isObject(security),
    where,
    'security',
    `an object of lists by operationId, as { readPet: ['token'] }`,
  );
  checkOption(int64 === 'number' || int64 === 'bigint', where, 'int64', `'number' or 'bigint'`);
}

function refusal(entry: SpecOperation): Handler {
  const reason = entry.fault ? ': its description has a fault, which the log names' : '';
  return () => {
    throw notServed(`${labelOf(entry)} is not implemented${reason}`);
  };
}

/** Turns each operation of a description into a route on the chain that `addRoute` uses. */
export async function routerFromSpec(
  settings: Settings,
  given: string | URL | object,
  handlers: object = {},
  options: SpecOptions = {},
): Promise<Router> {
  checkArguments(given, handlers, options);
  const { mock = false, validateResponses = true } = options;
  const { log } = settings;
  const { operations, webhooks, ...source } = await loadSpec(given, (message) =>
    log.warnOnce(message),
  );
  const chains = matchKeys(operations, handlers, 'handler', (value, label) =>
    checkHandlers([value], label),
  );
  for (const { fault } of chains.keys()) if (fault) throw fault;
  const security = matchKeys(operations, options.security ?? {}, 'security for', (value, label) =>
    resolveRequirements(value as SecurityList, settings.schemes, label),
  );
  const schemas = new SchemaSet(source.definitions, options.int64 === 'bigint');
  for (const entry of chains.keys()) warnOfPatchDefaults(entry, schemas, log);
  const examples = new Examples(schemas);
  const recordOf = recorder({ settings, source, schemas, validateResponses, security });
  const answererOf = (entry: SpecOperation): Answerer =>
    chains.has(entry) ? 'handler' : mock && !entry.fault ? 'mock' : 'nothing';
  const router = createExpressRouter(settings, MATCHING);

  for (const group of routesOf(operations, (entry) => chains.has(entry), log)) {
    const all = group.map((listed) => ({
      entry: listed[1],
      record: recordOf(listed, answererOf(listed[1])),
    }));
    const choose = all.length > 1 ? chooser(all, source.definitions) : undefined;
    for (const alternative of all) {
      const { entry, record } = alternative;
      if (choose && alternative !== all.at(-1)) record.when = (req) => choose(req) === alternative;
      const chain = chains.get(entry) ?? [
        answererOf(entry) === 'mock'
          ? mockHandler(entry.operation, labelOf(entry), examples, log)
          : refusal(entry),
      ];
      mountRoute(router, record, chain.slice(0, -1), chain.at(-1)!);
    }
  }
  return router;
}

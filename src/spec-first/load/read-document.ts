import type { OpenApiDocument } from '../../openapi/types.js';
import { loadSpec, type SpecOperation } from './load-spec.js';

type Paths = OpenApiDocument['paths'];

/** On an operation that cannot be checked as its file means it to be: the reason. */
export const FAULT = 'x-expressive-fault';

function byPath(operations: readonly SpecOperation[]): Paths {
  const paths = new Map<string, Paths[string]>();
  for (const { path, method, operation, servers, fault } of operations) {
    const whole = {
      ...operation,
      ...(servers && { servers }),
      ...(fault && { [FAULT]: fault.message }),
    };
    paths.set(path, { ...paths.get(path), [method]: whole });
  }
  return Object.fromEntries(paths);
}

/**
 * Any supported file as one document in the style of 3.1. Each operation is whole in itself, and only
 * schemas hold references, all of them to `components.schemas`.
 */
export async function readDocument(
  given: string | URL | object,
  warn: (message: string) => void,
): Promise<OpenApiDocument & { webhooks: Paths }> {
  const { info, servers, tags, operations, webhooks, definitions, schemes } = await loadSpec(
    given,
    warn,
  );
  return {
    openapi: '3.1.0',
    info: { title: 'API', version: '1.0.0', ...info },
    servers,
    tags,
    paths: byPath(operations),
    webhooks: byPath(webhooks),
    components: { schemas: definitions, securitySchemes: schemes },
  };
}

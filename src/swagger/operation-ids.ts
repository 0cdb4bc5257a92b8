import { deriveId } from '../openapi/derive-id.js';
import { StartupError } from '../startup/startup-error.js';

export interface Placed {
  method: string;
  path: string;
  operation: { operationId?: string | undefined };
  /** The declaration that it came from. One can be placed several times. */
  source: object;
  label: string;
}

/** Gives each operation a unique id. A clash is settled by path, so the order of routes has no say. */
export function assignOperationIds(operations: readonly Placed[]): void {
  const owners = new Map<string, Placed>();
  const waiting: [wanted: string, placed: Placed][] = [];
  for (const placed of operations) {
    const { operationId: id } = placed.operation;
    const owner = id === undefined ? undefined : owners.get(id);
    if (owner && owner.source !== placed.source) {
      const problem = `the operationId "${id}" belongs to ${owner.label}. Give one of them another.`;
      throw new StartupError('OPERATION_ID_DUPLICATE', placed.label, problem);
    }
    if (id === undefined || owner) waiting.push([id ?? deriveId(placed), placed]);
    else owners.set(id, placed);
  }
  waiting.sort(([, a], [, b]) => Number(a.path > b.path) - Number(a.path < b.path));
  for (const [wanted, placed] of waiting) {
    let id = wanted;
    for (let suffix = 2; owners.has(id); suffix++) id = `${wanted}${suffix}`;
    owners.set(id, placed);
    placed.operation.operationId = id;
  }
}

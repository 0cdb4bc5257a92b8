import type { ApiPlan, OperationPlan, Reopen, Table } from './plan.js';
import { readReply, type Outcome } from './read-reply.js';
import type { CallOptions } from './types.js';
import { writeRequest, type Input, type Options } from './write-request.js';

export async function call(
  api: ApiPlan,
  operation: OperationPlan,
  options: Options,
  input: Input = {},
  init: CallOptions = {},
): Promise<Outcome> {
  const { fetch: send = fetch } = options;
  const reopen: Reopen = async (lastId) =>
    send(...(await writeRequest(api, operation, options, input, init, lastId)))
      .then((response) => readReply(api, operation, response, () => {}))
      .catch(() => {});
  const request = await writeRequest(api, operation, options, input, init);
  const response = await send(...request);
  return readReply(api, operation, response, (plan) =>
    api.follow!(plan, api.shapes, response, request[1], reopen),
  );
}

export function connect(api: ApiPlan, operations: Table<OperationPlan>, options: object): unknown {
  return Object.fromEntries(
    Object.entries(operations).map(([name, operation]) => [
      name,
      (input?: Input, init?: CallOptions) => call(api, operation, options, input, init),
    ]),
  );
}

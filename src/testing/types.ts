import type { CallOptions } from '../client/runtime/types.js';
import type { Dependency } from '../router/needs/types.js';
import type { Route } from '../router/route.js';
import type { CallInput } from './input-types.js';
import type { CallResult } from './result-types.js';

type Arguments<Input> =
  Record<never, never> extends Input
    ? [input?: Input, options?: CallOptions]
    : [input: Input, options?: CallOptions];

export interface TestClient {
  /** Calls the route of a declaration that `addRoute` was given, and answers as a generated client does. */
  call<const R extends Route>(
    route: R,
    ...rest: Arguments<CallInput<NoInfer<R>>>
  ): Promise<CallResult<R>>;
  /** A `fetch` into the app. It takes a path too, and opens no connection, whatever the URL's host. */
  fetch: typeof fetch;
  /** A client whose requests come from this caller, with no credential. Scopes still apply. */
  as(caller: unknown): TestClient;
  /** A client whose requests get this value, without the dependency being run. */
  with<Value>(dependency: Dependency<Value>, value: NoInfer<Value>): TestClient;
}

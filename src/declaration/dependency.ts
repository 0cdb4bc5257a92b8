import type { Request } from 'express';
import type { ErrorNote } from '../express/layers.js';
import type { TextPart } from '../http/parts.js';
import type { Requirement } from '../openapi/types.js';
import type { Schema } from '../schema/types.js';

/** A checked dependency. It is what `defineDependency` gives, under another type. */
export interface DependencyRecord {
  schemas: Partial<Record<TextPart, Schema>>;
  security: Requirement[] | undefined;
  errors: readonly ErrorNote[];
  /** As given. It is read when a route needs it, by when modules that import each other have loaded. */
  needs: object | undefined;
  resolve(req: Request): unknown;
}

/** Dependencies by the names under which they appear in `req.deps`. */
export type Needs = readonly (readonly [name: string, dependency: DependencyRecord])[];

/** What a route needs. */
export interface NeedsPlan {
  /** The router's, then the route's own. */
  needs: Needs;
  /** Every dependency, each after those that it needs. */
  order: ReadonlyMap<DependencyRecord, Needs>;
}

/** The schemas that a route and its dependencies have for one part of a request. */
export function schemasFor(
  part: TextPart,
  own: DependencyRecord['schemas'],
  plan: NeedsPlan | undefined,
): Schema[] {
  return [own, ...[...(plan?.order.keys() ?? [])].map(({ schemas }) => schemas)].flatMap(
    (schemas) => schemas[part] ?? [],
  );
}

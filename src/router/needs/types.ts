import type { ApiError } from '../../errors/api-error.js';
import type { SchemaLike } from '../../schema/types.js';
import type { SecurityList } from '../../security/types.js';

/** Error classes, or errors where a class needs arguments. */
export type ErrorList = readonly ((new (...args: never[]) => ApiError) | ApiError)[];

export type NeedsTable = { readonly [name: string]: Dependency };

/** What a dependency asks of a request. All of it reaches the document of each route that needs it. */
export interface DependencyDeclaration<Scheme extends string = string> {
  params?: SchemaLike;
  query?: SchemaLike;
  headers?: SchemaLike;
  cookies?: SchemaLike;
  /** Alternatives, of which one must pass. */
  security?: SecurityList<Scheme>;
  errors?: ErrorList;
  needs?: NeedsTable;
}

/** What `defineDependency` makes. It goes into `needs`, and its value appears in `req.deps`. */
export interface Dependency<Value = unknown, Declaration = unknown, Auth = unknown> {
  /** For the compiler alone. `auth` is the caller that its security gives a route, or `never`. */
  readonly '~types': { value: Value; declaration: Declaration; auth: Auth };
}

/** The values of a table of dependencies. */
export type DepsOf<Table> = {
  -readonly [Name in keyof Table]: Table[Name] extends Dependency<infer Value> ? Value : never;
} & {};

export type NeedsOf<Declared> = Declared extends { needs: infer Table }
  ? Table
  : Record<never, never>;

/** What a dependency's function gives: what it yields, returns or resolves to. */
export type Provided<Result> =
  Result extends AsyncGenerator<infer Value, unknown, never>
    ? Value
    : Result extends Generator<infer Value, unknown, never>
      ? Value
      : Awaited<Result>;

type AuthsIn<Table> = {
  [Name in keyof Table]: Table[Name] extends Dependency<unknown, unknown, infer Auth>
    ? [Auth]
    : never;
}[keyof Table];

type Demanding<Boxed> = Boxed extends [infer Auth]
  ? undefined extends Auth
    ? never
    : Auth
  : never;
type Unboxed<Boxed> = Boxed extends [infer Auth] ? Auth : never;

/** The caller that dependencies bring, who is there if any of them insists. `never` if none asks. */
export type AuthOfNeeds<Table, Own = never> = [Demanding<AuthsIn<Table> | [Own]>] extends [never]
  ? Unboxed<AuthsIn<Table> | [Own]>
  : Exclude<Unboxed<AuthsIn<Table> | [Own]>, undefined>;

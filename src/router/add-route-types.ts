import type { ErrorRequestHandler, NextFunction, RequestHandler, Router } from 'express';
import type { Limits } from '../context/limits.js';
import type { OapiBlock } from '../openapi/types.js';
import type { Middleware, Returned, RequestOf, RouteResponse, Unchecked } from './handler-types.js';
import type { AuthOfNeeds, NeedsOf } from './needs/types.js';
import type { Route } from './route.js';

/** These two exist for their names, which the compiler prints in its error. */
interface UnknownKey<Key> {
  readonly unknownKey: Key;
}
interface UnknownScheme<Name> {
  readonly unknownScheme: Name;
}

/** An optional `{}` beside `{ bearer: [] }` is inferred with `bearer?: undefined`. */
type NamesIn<Alternative> = Alternative extends string
  ? Alternative
  : keyof {
      [Name in keyof Alternative as Alternative[Name] extends undefined ? never : Name]: true;
    };

type CallerOf<Callers, Names> = [Names] extends [never]
  ? undefined
  : string extends Names
    ? Callers[keyof Callers] | undefined
    : Callers[Names & keyof Callers];

type CallerOfEach<Callers, Alternative> = Alternative extends unknown
  ? CallerOf<Callers, NamesIn<Alternative>>
  : never;

export type AuthFor<Callers, List> = List extends readonly []
  ? undefined
  : List extends readonly (infer Alternative)[]
    ? // Without `as const`, `['token', {}]` is a list of `{}`, which says nothing of its names.
      [string, number] extends [Alternative, List['length']]
      ? Callers[keyof Callers] | undefined
      : CallerOfEach<Callers, Alternative>
    : undefined;

/** The security list that applies to a route or a router, given the one around it. */
export type SecurityOf<Declared, Outer> = Declared extends { security: infer List }
  ? List
  : Declared extends { oapi: { security: infer List } }
    ? List
    : Outer;

/** With `const` inference, TypeScript's own check for excess keys is off. */
export type NoExcess<Given, Known> = {
  [Key in Exclude<keyof Given, keyof Known>]: UnknownKey<Key>;
};

/** A name that is only known to be a string is left to the check at startup. */
type Refusing<Names> = [Names] extends [never]
  ? unknown
  : string extends Names
    ? unknown
    : { security: UnknownScheme<Names> };

export type KnownSchemes<Given, Callers> = Given extends {
  security: readonly (infer Alternative)[];
}
  ? Refusing<Exclude<NamesIn<Alternative>, keyof Callers>>
  : unknown;

type Exact<R, Callers> = NoExcess<R, Route> &
  KnownSchemes<R, Callers> &
  (R extends { oapi: infer Oapi } ? { oapi: NoExcess<Oapi, OapiBlock> } : unknown) &
  (R extends { deprecated: infer Given }
    ? { deprecated: NoExcess<Given, NonNullable<Route['deprecated']>> }
    : unknown) &
  (R extends { limits: infer Given }
    ? { limits: NoExcess<Given, Omit<Limits, 'uploadMemoryBytes'>> }
    : unknown);

type AnyHandler = RequestHandler<Unchecked, Unchecked, Unchecked, Unchecked, Unchecked>;
type AnyErrorHandler = ErrorRequestHandler<Unchecked, Unchecked, Unchecked, Unchecked, Unchecked>;

/**
 * Two signatures that cannot be merged lend no types to an arrow function. With one, the union
 * below would make the `req` of every inline middleware implicitly `any`.
 */
interface ErrorMiddleware extends AnyErrorHandler {
  <Thrown>(error: Thrown & never, ...rest: never): unknown;
}

/** One that is typed by itself, with its own `res.locals`, say. It too lends no types. */
interface TypedMiddleware extends AnyHandler {
  <Given>(req: Given & never, ...rest: never): unknown;
}

type Layer<Auth> = Middleware<Auth> | TypedMiddleware | ErrorMiddleware | readonly Layer<Auth>[];

/** A route that states and inherits no security takes that of its dependencies. */
type AuthOf<R, Callers, Security, Needs> =
  SecurityOf<R, Security> extends undefined
    ? [AuthOfNeeds<NeedsOf<R>, AuthOfNeeds<Needs>>] extends [never]
      ? undefined
      : AuthOfNeeds<NeedsOf<R>, AuthOfNeeds<Needs>>
    : AuthFor<Callers, SecurityOf<R, Security>>;

/**
 * Conditional, because only then is it resolved for the route before a handler's body is read.
 * Otherwise the `'draft'` in `() => ({ state: 'draft' })` would widen to a string, and be refused.
 * `infer` keeps a typed handler from having a say in what the route is.
 */
type HandlerOf<R, Auth, Needs> = R extends infer Known
  ? (
      req: RequestOf<Known, Auth, Needs>,
      res: RouteResponse<Known>,
      next: NextFunction,
    ) => Returned<Known>
  : never;

/** A handler with Express's own types. Unless its result is `unknown`, that must fit the route. */
type Ordinary<Handler, R> = Handler extends AnyHandler
  ? unknown extends ReturnType<Handler>
    ? unknown
    : [ReturnType<Handler>] extends [Returned<R>]
      ? unknown
      : never
  : Handler extends readonly AnyHandler[]
    ? unknown
    : never;

export interface AddRoute<Callers = Record<never, never>, Security = undefined, Needs = unknown> {
  /**
   * Declares a route and mounts it. Middlewares see the input as it came; the handler gets it
   * validated, and what it returns is checked and sent.
   *
   * @example addRoute({ method: 'get', path: '/books/:id', response: Book }, (req) => shelf.find(req.params.id))
   */
  <
    const R extends Route<(keyof Callers & string) | (string & {})>,
    Handler = never,
    Before extends unknown[] = unknown[],
  >(
    route: R & NoInfer<Exact<R, Callers>>,
    ...handlers: [
      // Counted, so that the compiler checks each function by itself, and a mistake is told in its place.
      ...middlewares: { [At in keyof Before]: Layer<AuthOf<R, Callers, Security, Needs>> },
      handler:
        HandlerOf<R, AuthOf<R, Callers, Security, Needs>, Needs> | (Handler & Ordinary<Handler, R>),
    ]
  ): Router;
}

export interface ExpressiveRouter<
  Callers = Record<never, never>,
  Security = undefined,
  Needs = unknown,
> {
  /** An Express router. It does all its work on a plain `express()` app too. */
  router: Router;
  addRoute: AddRoute<Callers, Security, Needs>;
}

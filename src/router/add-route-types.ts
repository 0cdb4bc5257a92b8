import type {
  ErrorRequestHandler,
  NextFunction,
  Request,
  RequestHandler,
  Response,
  Router,
} from 'express';
import type { Limits } from '../context/limits.js';
import type { OapiBlock } from '../openapi/types.js';
import type {
  Returned,
  RouteContext,
  RouteRequest,
  RouteResponse,
  Unchecked,
} from './handler-types.js';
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

type AuthFor<Callers, List> = List extends readonly []
  ? undefined
  : List extends readonly (infer Alternative)[]
    ? CallerOfEach<Callers, Alternative>
    : undefined;

/** The security list that applies to a route or a router, given the one around it. */
export type SecurityOf<Declared, Outer> = Declared extends { security: infer List }
  ? List
  : Declared extends { oapi: { security: infer List } }
    ? List
    : Outer;

/** With `const` inference, TypeScript's own check for excess keys is off. */
type NoExcess<Given, Known> = { [Key in Exclude<keyof Given, keyof Known>]: UnknownKey<Key> };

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
  (R extends { limits: infer Given }
    ? { limits: NoExcess<Given, Omit<Limits, 'uploadMemoryBytes'>> }
    : unknown);

type AnyRequest = Request<Unchecked, Unchecked, Unchecked, Unchecked>;
type AnyHandler = RequestHandler<Unchecked, Unchecked, Unchecked, Unchecked>;
type AnyErrorHandler = ErrorRequestHandler<Unchecked, Unchecked, Unchecked, Unchecked>;

/**
 * Two signatures that cannot be merged lend no types to an arrow function. With one, the union
 * below would make the `req` of every inline middleware implicitly `any`.
 */
interface ErrorMiddleware extends AnyErrorHandler {
  <Thrown>(error: Thrown & never, ...rest: never): unknown;
}

type Middleware<Auth> =
  | ((req: RouteContext<Auth> & AnyRequest, res: Response, next: NextFunction) => unknown)
  | ErrorMiddleware
  | readonly Middleware<Auth>[];

/**
 * Conditional, because only then is it resolved for the route before a handler's body is read.
 * Otherwise the `'draft'` in `() => ({ state: 'draft' })` would widen to a string, and be refused.
 * `infer` keeps a typed handler from having a say in what the route is.
 */
type HandlerOf<R, Auth> = R extends infer Known extends Route
  ? (
      req: RouteRequest<Known, Auth>,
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

export interface AddRoute<Callers = Record<never, never>, Security = undefined> {
  /**
   * Declares a route and mounts it. Middlewares see the input as it came; the handler gets it
   * validated, and what it returns is checked and sent.
   *
   * @example addRoute({ method: 'get', path: '/books/:id', response: Book }, (req) => shelf.find(req.params.id))
   */
  <const R extends Route<(keyof Callers & string) | (string & {})>, Handler = never>(
    route: R & NoInfer<Exact<R, Callers>>,
    ...handlers: [
      ...middlewares: Middleware<AuthFor<Callers, SecurityOf<R, Security>>>[],
      handler:
        HandlerOf<R, AuthFor<Callers, SecurityOf<R, Security>>> | (Handler & Ordinary<Handler, R>),
    ]
  ): Router;
}

export interface ExpressiveRouter<Callers = Record<never, never>, Security = undefined> {
  /** An Express router. It does all its work on a plain `express()` app too. */
  router: Router;
  addRoute: AddRoute<Callers, Security>;
}

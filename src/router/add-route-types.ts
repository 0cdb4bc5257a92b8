import type {
  ErrorRequestHandler,
  NextFunction,
  Request,
  RequestHandler,
  Response,
  Router,
} from 'express';
import type { OapiBlock } from '../openapi/types.js';
import type {
  EventOf,
  Returned,
  RouteContext,
  RouteRequest,
  RouteResponse,
  Unchecked,
} from './handler-types.js';
import type { Route } from './route.js';

type CallerOf<Callers, Alternative> = Alternative extends string
  ? Callers[Alternative & keyof Callers]
  : [keyof Alternative] extends [never]
    ? undefined
    : Callers[keyof Alternative & keyof Callers];

/** An optional `{}` beside `{ bearer: [] }` is inferred with `bearer?: undefined`. */
type Stated<Alternative> = Alternative extends string
  ? Alternative
  : { [Name in keyof Alternative as Alternative[Name] extends undefined ? never : Name]: true };

type AuthFor<Callers, List> = List extends readonly []
  ? undefined
  : List extends readonly (infer Alternative)[]
    ? CallerOf<Callers, Stated<Alternative>>
    : undefined;

/** The security list that applies to a route or a router, given the one around it. */
export type SecurityOf<Declared, Outer> = Declared extends { security: infer List }
  ? List
  : Declared extends { oapi: { security: infer List } }
    ? List
    : Outer;

/** With `const` inference, TypeScript's own check for excess keys is off. */
type NoExcess<Given, Known> = { [Key in Exclude<keyof Given, keyof Known | `x-${string}`>]: never };

export type KnownSchemes<Given, Callers> = Given extends {
  security: readonly (infer Alternative)[];
}
  ? [Exclude<Alternative extends string ? never : keyof Alternative, keyof Callers>] extends [never]
    ? unknown
    : { security: never }
  : unknown;

type Exact<R, Callers> = NoExcess<R, Route> &
  KnownSchemes<R, Callers> &
  (R extends { oapi: infer Oapi } ? { oapi: NoExcess<Oapi, OapiBlock> } : unknown);

type AnyRequest = Request<Unchecked, Unchecked, Unchecked, Unchecked>;

type Middleware<Auth> =
  | ((req: RouteContext<Auth> & AnyRequest, res: Response, next: NextFunction) => unknown)
  | readonly Middleware<Auth>[];

type AnyHandler = RequestHandler<Unchecked, Unchecked, Unchecked, Unchecked>;

/** A `RequestHandler` says nothing of its result; any other handler's result must fit. */
type Fitting<Handler, R> = Handler extends (...args: never[]) => infer Result
  ? unknown extends Result
    ? unknown
    : [Result] extends [Returned<R>]
      ? unknown
      : never
  : never;

export interface AddRoute<Callers = Record<never, never>, Security = undefined> {
  /**
   * Declares a route and mounts it. Middlewares see the input as it came; the handler gets it
   * validated, and what it returns is checked and sent.
   *
   * @example addRoute({ method: 'get', path: '/books/:id', response: Book }, (req) => shelf.find(req.params.id))
   */
  <
    const R extends Route<keyof Callers & string>,
    const Result extends Returned<R> = never,
    const Event extends EventOf<R> = never,
  >(
    route: R & NoInfer<Exact<R, Callers>>,
    ...handlers: [
      ...Middleware<AuthFor<Callers, SecurityOf<R, Security>>>[],
      (
        req: RouteRequest<R, AuthFor<Callers, SecurityOf<R, Security>>>,
        res: RouteResponse<R>,
        next: NextFunction,
      ) => Result | AsyncGenerator<Event, void, undefined>,
    ]
  ): Router;
  /** Takes a handler that is typed already, such as a `RequestHandler`. */
  <const R extends Route<keyof Callers & string>, Handler extends AnyHandler>(
    route: R & NoInfer<Exact<R, Callers>>,
    ...handlers: [
      ...(Middleware<AuthFor<Callers, SecurityOf<R, Security>>> | ErrorRequestHandler)[],
      Handler & Fitting<Handler, R>,
    ]
  ): Router;
}

export interface ExpressiveRouter<Callers = Record<never, never>, Security = undefined> {
  /** An Express router. It does all its work on a plain `express()` app too. */
  router: Router;
  addRoute: AddRoute<Callers, Security>;
}

import type { NextFunction, Request, Response } from 'express';
import { DEFAULT_LIMITS } from '../context/limits.js';
import type { Settings } from '../declaration/settings.js';
import { toError } from '../errors/map-error.js';
import { PARTS, type Part } from '../http/parts.js';
import { bodyReader } from '../request/body-reader.js';
import { isConsumed } from '../request/body-stream.js';
import { defaultBodyTypes } from '../request/body-types.js';
import { prepareBody } from '../request/body.js';
import { textReader } from '../request/part-readers.js';
import { extendRequestItself } from '../request/request-extensions.js';
import { validateParts } from '../request/validate.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { applyValid } from '../router/apply-valid.js';
import { inputSchema } from '../router/declare-input.js';
import type { Unchecked } from '../router/handler-types.js';
import type { OutputOf, Schema, SchemaLike } from '../schema/types.js';
import { queryCredentials } from '../security/credentials.js';
import { checkKeys, checkOption } from '../startup/check-options.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace
  namespace Express {
    interface Request {
      /**
       * What a `validator` made of one part, or of `'all'`. Name its type or its schema:
       * `req.valid<typeof Book>('body')`.
       */
      valid<Value = Unchecked>(
        part: Part | 'all',
      ): Value extends SchemaLike ? OutputOf<Value> : Value;
    }
  }
}

type Schemas = Partial<Record<Part, SchemaLike>>;
/** Generic, so that it leaves the types of the route's other handlers as they are. */
type Validator = <Req extends Express.Request>(req: Req, res: Response, next: NextFunction) => void;
type Step = (exchange: Exchange) => Promise<void>;

function prepareStep(schemas: ReadonlyMap<Part, Schema>, settings: Partial<Settings>): Step {
  const { limits = DEFAULT_LIMITS, schemes } = settings;
  const credentials = queryCredentials(schemes?.values() ?? []);
  const readers = [...schemas].map(([part, schema]) =>
    part === 'body'
      ? bodyReader(schema, limits)
      : textReader(part, schema, limits, { credentials }),
  );
  const schema = schemas.get('body');
  const types = schema && defaultBodyTypes(schema.shape('request'));
  const read = prepareBody({ schema, types, raw: false }, limits);
  // A parser that the app mounted is its way of saying which media types it takes.
  const accept = prepareBody({ schema, types: undefined, raw: false }, limits);
  return async (exchange) => {
    const { req } = exchange;
    if (schema) await (isConsumed(req) ? accept : read)(req);
    await validateParts(exchange, readers);
    applyValid(exchange, readers);
  };
}

function validate(given: Schemas, parts: readonly Part[], where: string): Validator {
  const schemas = new Map(parts.map((part) => [part, inputSchema(part, given[part], where)]));
  const standalone = prepareStep(schemas, {});
  const bySettings = new WeakMap<object, Step>();
  /** Under a bootstrap, its limits hold. Which one that is, only a request tells. */
  const stepFor = ({ policy }: Exchange): Step => {
    if (!policy) return standalone;
    if (!bySettings.has(policy)) bySettings.set(policy, prepareStep(schemas, policy));
    return bySettings.get(policy)!;
  };
  return function validator(req, res, next) {
    const exchange = exchangeOf(req as unknown as Request, res);
    extendRequestItself(exchange.req);
    stepFor(exchange)(exchange).then(
      () => next(),
      // A refinement may throw anything, and Express takes `next(null)` for a pass.
      (error: unknown) => next(toError(error)),
    );
  };
}

const one = (part: Part, schema: SchemaLike): Validator =>
  validate({ [part]: schema }, [part], `validator.${part}()`);

/** A declared route's reading, conversion and validation, as middleware that fills `req.valid`. */
export const validator = Object.freeze({
  body: (schema: SchemaLike): Validator => one('body', schema),
  query: (schema: SchemaLike): Validator => one('query', schema),
  params: (schema: SchemaLike): Validator => one('params', schema),
  headers: (schema: SchemaLike): Validator => one('headers', schema),
  /** One 400 lists the problems of all the parts. */
  all(schemas: Schemas): Validator {
    const where = 'validator.all()';
    checkKeys(schemas, PARTS, where, 'schemas');
    const parts = PARTS.filter((part) => schemas[part] !== undefined);
    checkOption(parts.length > 0, where, 'schemas', `one or more of ${PARTS.join(', ')}`);
    return validate(schemas, parts, where);
  },
});

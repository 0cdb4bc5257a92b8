import type { RequestHandler, Response } from 'express';
import { checkHooks, type Hooks } from '../context/hooks.js';
import { watchOutcome } from '../errors/report.js';
import { ApiResponse } from '../response/api-response.js';
import { checkEnvelope, type Envelope } from '../response/envelope.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { guardResponse } from '../response/guards.js';
import type { Unchecked } from '../router/handler-types.js';
import { checkKeys, checkTypes } from '../startup/check-options.js';
import { listResponse, type ListRequest } from './list.js';
import {
  aggregateStore,
  queryStore,
  type AggregateModel,
  type QueryClauses,
  type QueryModel,
} from './mongoose.js';
import { checkSize, DEFAULT_PAGE_SIZE, loadPage, type PageRequest } from './paginate.js';
import { standalonePolicy } from './policy.js';
import { reply, type ReplyOptions } from './reply.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace
  namespace Express {
    /** These exist once `responseHelpers()` has run. */
    interface Response {
      /** 200, or the status that is set already, in the envelope. */
      success<Data>(data?: Data, message?: string, options?: ReplyOptions<ItemOf<Data>>): this;
      /** 201, in the envelope. */
      created<Data>(data?: Data, message?: string, options?: ReplyOptions<ItemOf<Data>>): this;
      /** As `success`, but 204 with neither data nor message. */
      updated<Data>(data?: Data, message?: string, options?: ReplyOptions<ItemOf<Data>>): this;
      /** As `success`, but 204 with neither data nor message. */
      deleted<Data>(data?: Data, message?: string, options?: ReplyOptions<ItemOf<Data>>): this;
      /** A list in memory, whole or one page of it, with page meta. */
      list<Item>(
        items: readonly Item[],
        options?: ListRequest & ReplyOptions<Item>,
        message?: string,
      ): this;
      /** One page of a Mongoose query. A failure goes to the error middleware: it never rejects. */
      paginateQuery<Item = Unchecked>(
        model: QueryModel,
        options?: PageRequest & QueryClauses & ReplyOptions<Item>,
        message?: string,
      ): Promise<this>;
      /** One page of what a Mongoose pipeline gives. It never rejects. */
      paginateAggregate<Item = Unchecked>(
        model: AggregateModel,
        options?: PageRequest & { pipeline?: readonly object[] } & ReplyOptions<Item>,
        message?: string,
      ): Promise<this>;
    }
  }
}

/** What `transform` is given. */
type ItemOf<Data> = Data extends readonly (infer Item)[] ? Item : NonNullable<Data>;

export interface ResponseHelpersOptions {
  /** Also used for the request's errors. A declared route keeps its own. */
  envelope?: Envelope;
  hooks?: Hooks;
  /** The default page size, 10, and the largest, 100. */
  pagination?: { limit?: number; maxLimit?: number };
  /** `false` makes `res.deleted()` with neither data nor message a 200. Default `true`. */
  deleteReturnsNoContent?: boolean;
  /** `true` makes `res.updated()` always a 200, and `false` always a 204. */
  updateReturnsBody?: boolean;
  /** Where a list that is not paged is cut. Default 1,000. */
  nonPaginatedMaxItems?: number;
}

const KEYS = [
  'envelope',
  'hooks',
  'pagination',
  'deleteReturnsNoContent',
  'updateReturnsBody',
  'nonPaginatedMaxItems',
] as const satisfies readonly (keyof ResponseHelpersOptions)[];

function checkOptions(options: ResponseHelpersOptions): void {
  const where = 'responseHelpers()';
  checkKeys(options, KEYS, where);
  const { pagination = {} } = options;
  checkEnvelope(options.envelope, where);
  checkHooks(options.hooks, where);
  checkTypes(options, { deleteReturnsNoContent: 'boolean', updateReturnsBody: 'boolean' }, where);
  checkKeys(pagination, ['limit', 'maxLimit'], where, 'pagination');
  checkSize(pagination.limit, where, 'pagination.limit');
  checkSize(pagination.maxLimit, where, 'pagination.maxLimit');
  checkSize(options.nonPaginatedMaxItems, where, 'nonPaginatedMaxItems');
}

/** `hasBody` is told whether the helper was given anything to send. */
function single(
  exchange: Exchange,
  hasBody: (given: boolean) => boolean,
  status?: number,
): Response['success'] {
  return (data, message, options) => {
    const given = (data !== undefined && data !== null) || Boolean(message);
    void reply(
      exchange,
      options,
      () => (hasBody(given) ? new ApiResponse(data, { status }) : ApiResponse.noContent()),
      message,
    );
    return exchange.res;
  };
}

const always = (): boolean => true;

function addMethods(exchange: Exchange, settings: ResponseHelpersOptions): void {
  const { res } = exchange;
  const { pagination, updateReturnsBody, deleteReturnsNoContent = true } = settings;
  const { nonPaginatedMaxItems = 1000 } = settings;
  const sizes = { limit: pagination?.limit ?? DEFAULT_PAGE_SIZE, maxLimit: pagination?.maxLimit };
  // Named first: V8 puts a function that is assigned straight to a property in its old generation.
  const list: Response['list'] = (items, options, message) => {
    const make = (): ApiResponse => listResponse(items, options ?? {}, sizes, nonPaginatedMaxItems);
    void reply(exchange, options, make, message);
    return res;
  };
  const paginateQuery: Response['paginateQuery'] = (model, options, message) =>
    reply(
      exchange,
      options,
      () => loadPage(options, sizes, queryStore(model, options ?? {})),
      message,
    );
  const paginateAggregate: Response['paginateAggregate'] = (model, options, message) =>
    reply(
      exchange,
      options,
      () => loadPage(options, sizes, aggregateStore(model, options?.pipeline)),
      message,
    );
  res.success = single(exchange, always);
  res.created = single(exchange, always, 201);
  res.updated = single(exchange, (given) => updateReturnsBody ?? given);
  res.deleted = single(exchange, (given) => given || !deleteReturnsNoContent);
  res.list = list;
  res.paginateQuery = paginateQuery;
  res.paginateAggregate = paginateAggregate;
}

/**
 * Adds `res.success`, `created`, `updated`, `deleted`, `list`, `paginateQuery` and
 * `paginateAggregate`.
 *
 * @example app.use(responseHelpers({ envelope: envelopes.flagged() }))
 */
export function responseHelpers(options: ResponseHelpersOptions = {}): RequestHandler {
  checkOptions(options);
  const { envelope, hooks } = options;
  const { log } = standalonePolicy();
  return function responseHelpers(req, res, next) {
    const exchange = exchangeOf(req, res);
    // A declared route answers as its document says.
    if (envelope && !exchange.output) exchange.envelope = envelope;
    watchOutcome(exchange, hooks, exchange.policy?.log ?? log);
    guardResponse(exchange);
    addMethods(exchange, options);
    next();
  };
}

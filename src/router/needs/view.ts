import type { Request } from 'express';
import type { DependencyRecord } from '../../declaration/dependency.js';
import type { Part } from '../../http/parts.js';
import type { Exchange } from '../../response/exchange.js';
import { isData } from '../../schema/convert.js';
import type { Parts } from './scope.js';

/** What one dependency sees in place of the request's own. All else is read from and set on that. */
class View implements ProxyHandler<Request> {
  readonly #params: unknown;

  constructor(
    private readonly exchange: Exchange,
    private readonly dependency: DependencyRecord,
    private readonly parts: Parts | undefined,
    private readonly deps: object,
  ) {
    const { params } = exchange.req;
    const own = parts?.params;
    this.#params = isData(own) ? { ...params, ...own } : (own ?? params);
  }

  get(req: Request, key: string | symbol): unknown {
    const { exchange, parts } = this;
    switch (key) {
      case 'params':
        return this.#params;
      case 'query':
        return parts && 'query' in parts ? parts.query : req.query;
      case 'body':
        return 'body' in exchange.valid ? exchange.valid.body : req.body;
      case 'valid':
        return (part: Part | 'all') => (part === 'all' ? { ...parts } : parts?.[part as 'query']);
      case 'auth':
        return this.#caller(Reflect.get(req, key));
      case 'deps': {
        const found: unknown = Reflect.get(req, key);
        return found === exchange.deps ? this.deps : found;
      }
      default:
        return Reflect.get(req, key);
    }
  }

  set(req: Request, key: string | symbol, value: unknown): boolean {
    return Reflect.set(req, key, value);
  }

  /** Where a route takes several credentials, `req.auth` may be of a scheme that is not this one's. */
  #caller(first: unknown): unknown {
    const { security } = this.dependency;
    const { callers } = this.exchange;
    if (!security?.length || !callers) return first;
    const at = callers.schemes.findIndex(({ name }) =>
      security.some((way) => Object.hasOwn(way, name)),
    );
    return at === 0 ? first : callers.found[at];
  }
}

/** The request as a dependency gets it. It stays so in the code after `yield`, and in closures. */
export function viewFor(
  exchange: Exchange,
  dependency: DependencyRecord,
  parts: Parts | undefined,
  deps: object,
): Request {
  return new Proxy(exchange.req, new View(exchange, dependency, parts, deps));
}

import type { ErrorRequestHandler, NextFunction, Request, Response } from 'express';
import { named, type Handler } from '../router/run-handler.js';
import { checkOption, isObject } from '../startup/check-options.js';
import { asyncHandler } from './async-handler.js';

type HandlerFor<Args extends unknown[]> = Args extends [unknown, unknown, unknown, unknown]
  ? ErrorRequestHandler
  : (req: Args extends [] ? Request : Args[0], res: Response, next: NextFunction) => void;

type Controller<Instance> = {
  readonly [Key in keyof Instance]: Instance[Key] extends (...args: infer Args) => unknown
    ? HandlerFor<Args>
    : Instance[Key];
};

/** An object and its prototypes, the nearest first, without the one that all objects share. */
function lineage(owner: object | null): object[] {
  if (owner === null || owner === Object.prototype) return [];
  return [owner, ...lineage(Object.getPrototypeOf(owner) as object | null)];
}

/**
 * A read-only controller whose methods are bound `asyncHandler`s. A class is constructed with
 * `args`. Methods run on the instance itself, so `#private` fields and calls between them work.
 *
 * @example router.get('/books', proxyWrapper(BookController, shelf).list)
 */
export function proxyWrapper<Instance extends object, Args extends unknown[]>(
  Class: new (...args: Args) => Instance,
  ...args: Args
): Controller<Instance>;
export function proxyWrapper<Instance extends object>(instance: Instance): Controller<Instance>;
export function proxyWrapper(given: object, ...args: unknown[]): object {
  const isClass = typeof given === 'function' && given.prototype !== undefined;
  checkOption(
    isClass || isObject(given),
    'proxyWrapper()',
    'the controller',
    'a class or an object',
  );
  const instance = isClass ? (Reflect.construct(given, args) as object) : given;
  // No Proxy: one may not report a wrapper in place of a frozen instance's own function.
  const controller = Object.create(Object.getPrototypeOf(instance) as object | null) as object;
  for (const owner of lineage(instance)) {
    for (const key of Reflect.ownKeys(owner)) {
      if (key === 'constructor' || Object.hasOwn(controller, key)) continue;
      const { value, enumerable } = Object.getOwnPropertyDescriptor(owner, key)!;
      const access =
        typeof value === 'function'
          ? { value: named(asyncHandler((value as Handler).bind(instance)), value) }
          : { get: () => Reflect.get(instance, key) };
      Object.defineProperty(controller, key, { ...access, enumerable });
    }
  }
  return Object.freeze(controller);
}

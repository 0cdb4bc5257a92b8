import type { Response } from 'express';
import { isGuard, markGuard, type Method } from '../express/response-methods.js';
import type { Exchange } from './exchange.js';
import { GUARDED_METHODS, type Decision } from './user-calls.js';

// A guard stands over each method by which code can answer, and asks the answer's state before it
// lets a call through. A built app has them on its own prototype; elsewhere they go on the response.

type Methods = Record<string, Method | undefined>;

function guardOver(name: string, decide: Decision, under: (res: object) => Method): Method {
  return markGuard(function (...given) {
    return decide(this, name, given, under(this));
  }, under);
}

/** For a method that nobody has wrapped, one guard serves every response. */
const SHARED: Readonly<Methods> = Object.fromEntries(
  Object.entries(GUARDED_METHODS).map(([name, decide]) => [
    name,
    guardOver(name, decide, (res) => (Object.getPrototypeOf(res) as Methods)[name]!),
  ]),
);

function cover(res: Response, name: string): void {
  const methods = res as unknown as Methods;
  const current = methods[name];
  if (current === undefined || isGuard(current)) return;
  methods[name] = Object.hasOwn(res, name)
    ? guardOver(name, GUARDED_METHODS[name]!, () => current)
    : SHARED[name];
}

function coverAll(res: Response): void {
  for (const name in GUARDED_METHODS) cover(res, name);
}

/** Guards every response of an app. The prototype is the app's own, and none of Express's. */
export function guardPrototype(prototype: Response): void {
  const methods = prototype as unknown as Methods;
  for (const [name, decide] of Object.entries(GUARDED_METHODS)) {
    if (methods[name] === undefined) continue;
    const own = Object.hasOwn(prototype, name) ? methods[name] : undefined;
    const under = (): Method => own ?? (Object.getPrototypeOf(prototype) as Methods)[name]!;
    methods[name] = guardOver(name, decide, under);
  }
}

/** For a request that enters a built app: `res.json` stays ours inside a plain app within it. */
export function guardJson(exchange: Exchange): void {
  const { res } = exchange;
  exchange.guard = coverAll;
  if (Object.hasOwn(res, 'json')) cover(res, 'json');
  else res.json = SHARED.json as Response['json'];
}

/** Goes on top of any wrapper of `res.json` or `res.send`, which so sees only the finished body. */
export function guardResponse(exchange: Exchange): void {
  const { res } = exchange;
  exchange.guard = coverAll;
  const { json, jsonp, send, end, setHeader } = res;
  if (!(isGuard(json) && isGuard(jsonp) && isGuard(send) && isGuard(end) && isGuard(setHeader)))
    coverAll(res);
}

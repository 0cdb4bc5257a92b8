import { MAX_ISSUES } from './types.js';

// Validators collect every issue, and start every async check at once. A megabyte of `{}` has
// millions of issues: enough to fill the heap. What follows bounds both, and changes no verdict.

/** With those that are nested in the issues of unions. */
const MAX_NESTED_ISSUES = 2000;
const MAX_OPEN_CHECKS = 1000;

export type Maybe<Result> = Result | Promise<Result>;

/** The checks of one container's members, for those that have to queue. */
export interface Line {
  last?: Promise<unknown>;
}

export function andThen<Result, Next>(
  result: Maybe<Result>,
  next: (result: Result) => Maybe<Next>,
): Maybe<Next> {
  return result instanceof Promise ? result.then(next) : next(result);
}

/** One validation of one value. `nestedIn` gives the issues of each option of a failed union. */
export class BoundedRun<Issue> {
  readonly #nestedIn: (issue: Issue) => readonly (readonly Issue[])[] | undefined;
  readonly #weighed = new WeakMap<object, { length: number; weight: number }>();
  readonly #results = new Map<object, Map<object, unknown>>();
  #open = 0;

  constructor(nestedIn: (issue: Issue) => readonly (readonly Issue[])[] | undefined) {
    this.#nestedIn = nestedIn;
  }

  /** Whether a container has failed, with as many issues as will be reported. */
  hasEnough(issues: readonly Issue[]): boolean {
    if (issues.length === 0) return false;
    return issues.length >= MAX_ISSUES || this.#weigh(issues) >= MAX_NESTED_ISSUES;
  }

  /** Starts a member's check now, or after the one before it while too many are open. */
  inLine<Result>(line: Line, start: () => Maybe<Result>): Maybe<Result> {
    const begin = (): Maybe<Result> => this.#count(start());
    const result = line.last && this.#open >= MAX_OPEN_CHECKS ? line.last.then(begin) : begin();
    if (result instanceof Promise) line.last = result;
    return result;
  }

  /** Checks a list's items until `isDone`. Unlike a line, it holds nothing for those that wait. */
  eachItem(
    from: number,
    length: number,
    check: (at: number) => Maybe<unknown>,
    isDone: () => boolean,
  ): Maybe<unknown> {
    let at = from;
    const checkSome = (): Promise<unknown> | undefined => {
      const open: Promise<unknown>[] = [];
      while (at < length && !isDone()) {
        const result = this.#count(check(at++));
        if (result instanceof Promise && open.push(result) && this.#open >= MAX_OPEN_CHECKS) break;
      }
      return open.length > 0 ? Promise.all(open) : undefined;
    };
    const goOn = async (open: Promise<unknown> | undefined): Promise<void> => {
      for (; open; open = checkSome()) await open;
    };
    const first = checkSome();
    return first && goOn(first);
  }

  /** A union checks a value's children anew for each option, which recursion makes exponential. */
  once<Result>(schema: object, value: object, check: () => Result): Result {
    const results = this.#results.get(schema) ?? new Map<object, unknown>();
    this.#results.set(schema, results);
    if (!results.has(value)) results.set(value, check());
    return results.get(value) as Result;
  }

  #count<Result>(result: Maybe<Result>): Maybe<Result> {
    if (!(result instanceof Promise)) return result;
    this.#open++;
    const close = (): void => void this.#open--;
    result.then(close, close);
    return result;
  }

  /** A list only grows, so each issue is weighed once. */
  #weigh(issues: readonly Issue[]): number {
    const known = this.#weighed.get(issues) ?? { length: 0, weight: 0 };
    this.#weighed.set(issues, known);
    for (; known.length < issues.length; known.length++) {
      known.weight++;
      for (const nested of this.#nestedIn(issues[known.length]!) ?? [])
        known.weight += this.#weigh(nested);
    }
    return known.weight;
  }
}

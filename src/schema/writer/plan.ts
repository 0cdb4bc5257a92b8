// What a writer knows of a schema, whatever its library. A plan need not take all that its schema
// takes: what it does take, the schema must take too, and turn into the same JSON.

export type Test = (value: never) => boolean;

export interface Scalar {
  kind: 'string' | 'number' | 'boolean' | 'bigint' | 'date';
  /** Each is given a value of that kind. */
  tests: readonly Test[];
  /** What the schema may make of a value that the plan does not take: other text, or its own kind. */
  changes?: 'text' | 'kind' | undefined;
}

export interface Literal {
  kind: 'literal';
  values: ReadonlySet<unknown>;
}

export interface List {
  kind: 'list';
  item: Plan;
  min: number;
  max: number;
}

export interface Field {
  name: string;
  plan: Plan;
  /** What becomes of `undefined`. With neither, the plan does not take it. */
  absent: 'omit' | (() => unknown) | undefined;
}

export interface Fields {
  kind: 'fields';
  fields: readonly Field[];
  others: 'drop' | 'refuse' | { name: Test; plan: Plan };
}

export type Plan =
  Scalar | Literal | List | Fields | { kind: 'any' } | { kind: 'union'; options: readonly Plan[] };

/** Ends the making of a writer. */
export function unproven(): never {
  throw new Error('No writer can stand for this schema');
}

export function literal(values: Iterable<unknown>): Literal {
  return { kind: 'literal', values: new Set(values) };
}

export function nullable(plan: Plan): Plan {
  return { kind: 'union', options: [literal([null]), plan] };
}

export const atLeast = (bound: number, inclusive?: boolean): Test =>
  inclusive ? (value: number) => value >= bound : (value: number) => value > bound;

export const atMost = (bound: number, inclusive?: boolean): Test =>
  inclusive ? (value: number) => value <= bound : (value: number) => value < bound;

/** Plans each schema once. `fill` comes after the plan is noted, so that a schema may hold itself. */
export function planning<Source>(
  make: (source: Source, planOf: (source: Source) => Plan) => Plan | [Plan, fill: () => void],
): (source: Source) => Plan {
  const plans = new Map<Source, Plan>();
  return function planOf(source): Plan {
    if (plans.has(source)) return plans.get(source)!;
    const made = make(source, planOf);
    const [plan, fill] = Array.isArray(made) ? made : [made];
    plans.set(source, plan);
    fill?.();
    return plan;
  };
}

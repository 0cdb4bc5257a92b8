import { once } from '../startup/once.js';
import { BoundedRun, andThen, type Line, type Maybe } from './bounded-run.js';
import { mapValues } from './map-schema.js';
import type { Zod3Schema } from './zod3-describe.js';

interface RawIssue {
  unionErrors?: { issues: RawIssue[] }[];
}

/** `issues` are those of the whole value, or of the nearest option of a union. */
interface Common {
  issues: RawIssue[];
  async: boolean;
  [BOUNDS]?: BoundedRun<RawIssue>;
}

interface Input {
  data: unknown;
  path: (string | number)[];
  parent: { common: Common; [LINE]?: Line };
}

type Result = { status: 'valid' | 'dirty' | 'aborted'; value?: unknown };
type Parse = (input: Input) => Maybe<Result>;
type Inner = Zod3Schema & { _parse: Parse };

const BOUNDS = Symbol('bounds');
const LINE = Symbol('line');
const ABORTED: Result = { status: 'aborted' };
const VALID: Result = { status: 'valid' };

function boundsOf({ parent: { common } }: Input): BoundedRun<RawIssue> {
  return (common[BOUNDS] ??= new BoundedRun(({ unionErrors }) =>
    unionErrors?.map(({ issues }) => issues),
  ));
}

function within({ data, path, parent }: Input, changes: Partial<Common>): Input {
  return { data, path, parent: { ...parent, common: { ...parent.common, ...changes } } };
}

/** Zod 3 reads all from `this`, so what inherits from a schema can stand for it. */
function like(schema: object, changes: object): Inner {
  return Object.create(schema, Object.getOwnPropertyDescriptors(changes)) as Inner;
}

/** Checks a list's items from `from` on. `head` is the result for the list and those before. */
function checkRest(input: Input, element: Inner, from: number, head: Result): Maybe<Result> {
  const { data, path, parent } = input;
  if (!Array.isArray(data) || data.length <= from) return head;
  const bounds = boundsOf(input);
  const value = (head.value ?? []) as unknown[];
  let { status } = head;
  const isDone = (): boolean => bounds.hasEnough(parent.common.issues);
  const check = (at: number): unknown =>
    andThen(element._parse({ data: data[at], path: [...path, at], parent }), (result) => {
      value[at] = result.value;
      if (result.status !== 'valid' && status !== 'aborted') status = result.status;
    });
  return andThen(bounds.eachItem(from, data.length, check, isDone), () =>
    status === 'aborted' || isDone() ? ABORTED : { status, value },
  );
}

function asList(list: Inner): Parse {
  const element = list._def.type as Inner;
  const ignored = like(element, { _parse: () => VALID });
  const lengthOnly = like(list, { _def: { ...list._def, type: ignored } });
  return (input) =>
    checkRest(input, element, 0, lengthOnly._parse(within(input, { async: false })) as Result);
}

function asTuple(tuple: Inner, { length }: unknown[], rest: Inner): Parse {
  return (input) => {
    const { data, path, parent } = input;
    const listed = { data: Array.isArray(data) ? data.slice(0, length) : data, path, parent };
    return andThen(tuple._parse(listed), (head) => checkRest(input, rest, length, head));
  };
}

function asMember(parse: Parse): Parse {
  return (input) => {
    const bounds = boundsOf(input);
    const { parent } = input;
    const start = (): Maybe<Result> =>
      bounds.hasEnough(parent.common.issues) ? ABORTED : parse(input);
    return parent.common.async ? bounds.inLine((parent[LINE] ??= {}), start) : start();
  };
}

function remembered(union: Inner): Parse {
  return (input) => {
    const { data, parent } = input;
    if (typeof data !== 'object' || data === null) return union._parse(input);
    const check = (): Maybe<[Result, RawIssue[]]> => {
      const issues: RawIssue[] = [];
      return andThen(union._parse(within(input, { issues })), (result) => [result, issues]);
    };
    return andThen(boundsOf(input).once(union, data, check), ([result, issues]) => {
      parent.common.issues.push(...issues);
      return result;
    });
  };
}

/** As `boundZod4`, for Zod 3. */
export function boundZod3(root: Zod3Schema, remembers: boolean): Zod3Schema {
  const parsers = new WeakMap<object, Parse>();

  function standIn(child: unknown, wrap = (parse: Parse): Parse => parse): unknown {
    if (Array.isArray(child)) return child.map((each) => standIn(each, wrap));
    if (child instanceof Map)
      return new Map(Array.from(child, ([tag, option]) => [tag, standIn(option, wrap)]));
    if (typeof (child as Partial<Inner> | null | undefined)?._parse !== 'function') return child;
    const parse = once(() => parserOf(child as Inner));
    return like(child as Inner, { _parse: wrap((input) => (boundsOf(input), parse()(input))) });
  }

  function parserOf(schema: Inner): Parse {
    if (parsers.has(schema)) return parsers.get(schema)!;
    const { typeName, shape, getter, value } = schema._def;
    const { items = [], rest } = schema._def as { items?: unknown[]; rest?: Inner };
    const wrap = /^Zod(Object|Record|Tuple)$/.test(typeName) ? asMember : undefined;
    const fields = shape && mapValues(shape(), (field) => standIn(field, wrap));
    const inner = getter && standIn(getter());
    const _def = {
      ...mapValues({ ...schema._def }, (child) => standIn(child, wrap)),
      ...{ value, shape: () => fields, getter: () => inner },
    };
    const copy = like(schema, { _def, _cached: null });
    let parse: Parse = (input) => copy._parse(input);
    if (typeName === 'ZodArray') parse = asList(copy);
    else if (rest) parse = asTuple(copy, items, standIn(rest) as Inner);
    else if (remembers && /^Zod(Union|Intersection)$/.test(typeName)) parse = remembered(copy);
    parsers.set(schema, parse);
    return parse;
  }

  // A schema's own `safeParse` is bound to it.
  const { safeParse, safeParseAsync } = Object.getPrototypeOf(root) as Zod3Schema;
  return like(standIn(root) as Inner, { safeParse, safeParseAsync });
}

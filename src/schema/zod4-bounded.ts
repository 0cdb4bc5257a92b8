import * as core from 'zod/v4/core';
import { once } from '../startup/once.js';
import { BoundedRun, andThen, type Line, type Maybe } from './bounded-run.js';
import { cloneWithoutMemory, copyDef } from './zod4-copy.js';
import { CHILD_KEYS, isZod4 } from './zod4-facts.js';

type Payload = core.ParsePayload;
type Context = core.ParseContextInternal;
type Run = (payload: Payload, context: Context) => Maybe<Payload>;
type RawIssue = Payload['issues'][number];

/** A container whose members are being checked. */
interface Frame extends Line {
  payload: Payload;
  skipped: boolean;
}

type Children = Partial<
  Record<'keyType' | 'element' | 'rest', core.$ZodType> & { items: unknown[] }
>;

const STATE = Symbol('bounded');
const CONTAINERS = new Set(['object', 'record', 'tuple']);

function stateOf(context: object): { bounds: BoundedRun<RawIssue>; frame?: Frame } {
  return ((context as { [STATE]?: ReturnType<typeof stateOf> })[STATE] ??= {
    bounds: new BoundedRun((issue) => issue.errors as RawIssue[][] | undefined),
  });
}

/** No refinement may run on members that were never checked, and nothing may let them pass. */
function abort(payload: Payload): Payload {
  const { issues, value: input } = payload;
  // An intersection forgives unknown keys that its other side knows.
  const fault = issues.find(({ code }) => code !== 'unrecognized_keys');
  if (fault) Object.assign(fault, { continue: false });
  else issues.push({ code: 'custom', input, continue: false });
  return payload;
}

/** Checks a list's items from `from` on, into the result for the list and those before. */
function checkRest(
  head: Payload,
  items: unknown[],
  from: number,
  run: Run,
  context: Context,
): Maybe<Payload> {
  const { bounds } = stateOf(context);
  const isDone = (): boolean => bounds.hasEnough(head.issues);
  const check = (at: number): unknown =>
    andThen(run({ value: items[at], issues: [] }, context), ({ value, issues }) => {
      (head.value as unknown[])[at] = value;
      for (const issue of issues) head.issues.push({ ...issue, path: [at, ...(issue.path ?? [])] });
    });
  return andThen(bounds.eachItem(from, items.length, check, isDone), () =>
    isDone() ? abort(head) : head,
  );
}

function asList(list: core.$ZodType, element: Run): Run {
  const anything = new core.$ZodUnknown({ type: 'unknown' });
  const withoutItems = cloneWithoutMemory(
    list,
    copyDef(list, () => anything),
  );
  return (payload, context) => {
    const [items, before] = [payload.value as unknown[], payload.issues.length];
    void withoutItems._zod.parse(payload, context);
    return payload.issues.length > before
      ? payload
      : checkRest(payload, items, 0, element, context);
  };
}

function withRest(parse: Run, from: number, rest: Run): Run {
  return (payload, context) => {
    const items = payload.value;
    if (!Array.isArray(items) || items.length <= from) return parse(payload, context);
    payload.value = items.slice(0, from);
    return andThen(parse(payload, context), (head) => checkRest(head, items, from, rest, context));
  };
}

function asContainer(parse: Run): Run {
  return (payload, context) => {
    const state = stateOf(context);
    const outer = state.frame;
    const frame = (state.frame = { payload, skipped: false });
    try {
      return andThen(parse(payload, context), (result) => (frame.skipped ? abort(result) : result));
    } finally {
      state.frame = outer;
    }
  };
}

/** A record's keys cannot wait, since Zod takes no promise for them. */
function asMember(run: Run, isKey: boolean): Run {
  return (payload, context) => {
    const { bounds, frame } = stateOf(context);
    if (!frame) return run(payload, context);
    const start = (): Maybe<Payload> => {
      frame.skipped ||= bounds.hasEnough(frame.payload.issues);
      return frame.skipped ? payload : run(payload, context);
    };
    return isKey ? start() : bounds.inLine(frame, start);
  };
}

function remembered(parse: Run): Run {
  return (payload, context) => {
    const { value } = payload;
    if (typeof value !== 'object' || value === null) return parse(payload, context);
    const check = (): Maybe<Payload> => parse({ value, issues: [] }, context);
    return andThen(stateOf(context).bounds.once(parse, value, check), (result) => {
      // Zod writes into the paths of the issues that it is given.
      const issues = result.issues.map((issue) => ({ ...issue, path: [...(issue.path ?? [])] }));
      return Object.assign(payload, result, { issues: [...payload.issues, ...issues] });
    });
  };
}

/**
 * A copy of a schema that gives the same verdicts and values, and whose containers stop at enough
 * issues. With `remembers`, its unions check each object once.
 */
export function boundZod4(root: core.$ZodType, remembers: boolean): core.$ZodType {
  const copies = new Map<core.$ZodType, core.$ZodType>();

  /** Copies on first use, which is what lets a schema hold itself. */
  function runOf(schema: core.$ZodType): Run {
    const copied = once(() => copy(schema));
    return (payload, context) => copied()._zod.run(payload, context);
  }

  function standIn(child: unknown, wrap: (run: Run) => Run): unknown {
    if (Array.isArray(child)) return child.map((each) => standIn(each, wrap));
    if (!isZod4(child)) return child;
    const run = wrap(runOf(child));
    return { _zod: Object.create(child._zod, { run: { value: run } }) as unknown };
  }

  function copy(schema: core.$ZodType): core.$ZodType {
    if (copies.has(schema)) return copies.get(schema)!;
    const { type } = schema._zod.def;
    const isParent = Object.keys(schema._zod.def).some((key) => CHILD_KEYS.has(key));
    if (!isParent && type !== 'lazy' && type !== 'object') return schema;
    const { keyType, element, items, rest } = schema._zod.def as Children;
    const def = copyDef(schema, (child) =>
      standIn(child, (run) => (CONTAINERS.has(type) ? asMember(run, child === keyType) : run)),
    );
    const made = cloneWithoutMemory(schema, def);
    const { _zod: inside } = made;
    let parse: Run = inside.parse;
    if (type === 'array') parse = asList(schema, runOf(element!));
    else if (CONTAINERS.has(type)) parse = asContainer(parse);
    else if (remembers && /union|intersection/.test(type)) parse = remembered(parse);
    if (rest) parse = withRest(parse, items!.length, runOf(rest));
    if (inside.run === inside.parse) inside.run = parse;
    inside.parse = parse;
    copies.set(schema, made);
    return made;
  }

  return copy(root);
}

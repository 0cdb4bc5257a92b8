import type { Unchecked } from '../router/handler-types.js';
import { mapValues } from '../schema/map-schema.js';
import { isObject } from '../startup/check-options.js';

// Mongoose hides a `select: false` field from queries, and not from pipelines. Each such field is
// taken out as soon as no later stage names it, so that `$$ROOT` cannot carry it elsewhere.

type Stage = Record<string, Unchecked>;
/** The hidden fields of a collection that a pipeline joins. */
type HiddenIn = (collection: unknown) => string[];

/** These move no field, and some must come first or lose their index behind another stage. */
const FILTERS = new Set([
  ...['$match', '$sort', '$skip', '$limit', '$sample'],
  ...['$geoNear', '$search', '$searchMeta', '$vectorSearch', '$rankFusion', '$documents'],
  ...['$collStats', '$indexStats', '$planCacheStats', '$listSearchIndexes'],
]);
const OUTPUTS = ['$project', '$addFields', '$set', '$group'];

function hiddenInSchema(schema: Unchecked, around: readonly unknown[] = []): string[] {
  if (!schema?.paths || around.includes(schema)) return [];
  const own = Object.entries<Unchecked>(schema.paths).flatMap(([path, type]) => {
    const item = type.embeddedSchemaType ?? type.caster;
    if (type.selected === false || item?.selected === false) return path;
    return hiddenInSchema(type.schema, [...around, schema]).map((inner) => `${path}.${inner}`);
  });
  const subtypes = Object.values(schema.discriminators ?? {});
  return [...own, ...subtypes.flatMap((subtype) => hiddenInSchema(subtype, [...around, schema]))];
}

/** The dotted keys of an object, each with its value: `{ a: { b: 1 } }` has `a` and `a.b`. */
function keysIn(value: unknown, prefix = ''): [key: string, value: unknown][] {
  if (Array.isArray(value)) return value.flatMap((item) => keysIn(item, prefix));
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap<[string, unknown]>(([key, inner]) => [
    [prefix + key, inner],
    ...keysIn(inner, key.startsWith('$') ? prefix : `${prefix}${key}.`),
  ]);
}

/** Its keys, and the fields that its expressions read. Text in a `$match` may be the client's. */
function namesIn(stage: Stage): string[] {
  const keys = keysIn(stage);
  const expressions = stage.$match
    ? keysIn(keys.filter(([key]) => key.endsWith('$expr')).map(([, $expr]) => ({ $expr })))
    : keys;
  const read = expressions.flatMap(([key, value]) =>
    [value]
      .flat()
      .filter((text) => typeof text === 'string' && (text[0] === '$' || key.endsWith('Field'))),
  );
  return [
    ...keys.map(([key]) => key),
    ...(read as string[]).map((text) => text.replace(/^\$+/, '')),
  ];
}

function mentions(stages: readonly Stage[], path: string): boolean {
  return stages.flatMap(namesIn).some((name) => `.${name}.`.includes(`.${path}.`));
}

function asksFor(stage: Stage, path: string): boolean {
  return OUTPUTS.flatMap((name) => keysIn(stage[name])).some(
    ([key, value]) => value && `${key}.`.startsWith(`${path}.`),
  );
}

function unset(paths: readonly string[]): Stage[] {
  // MongoDB refuses a path beside its parent.
  const outermost = paths.filter((path) => !paths.some((other) => path.startsWith(`${other}.`)));
  return paths.length > 0 ? [{ $unset: [...new Set(outermost)] }] : [];
}

/** A stage with its own pipelines made safe, and the hidden fields that it brings in. */
function join(stage: Stage, later: readonly Stage[], hiddenIn: HiddenIn): [Stage, string[]] {
  if (stage.$unionWith) {
    const union =
      typeof stage.$unionWith === 'string' ? { coll: stage.$unionWith } : stage.$unionWith;
    const named = hiddenIn(union.coll).filter((path) => mentions(later, path));
    const others = hiddenIn(union.coll).filter((path) => !named.includes(path));
    return [
      { $unionWith: { ...union, pipeline: hide(union.pipeline ?? [], others, hiddenIn) } },
      named,
    ];
  }
  const lookup = stage.$lookup ?? stage.$graphLookup;
  if (!lookup) return [stage, []];
  const hidden = hiddenIn(lookup.from);
  const under = (path: string): string => `${lookup.as}.${path}`;
  if (!lookup.pipeline) return [stage, hidden.map(under)];
  const named = hidden.filter((path) => mentions(later, under(path)));
  const others = hidden.filter((path) => !named.includes(path));
  return [
    { $lookup: { ...lookup, pipeline: hide(lookup.pipeline, others, hiddenIn) } },
    named.map(under),
  ];
}

function hide(stages: readonly Stage[], hidden: readonly string[], hiddenIn: HiddenIn): Stage[] {
  const safe: Stage[] = [];
  let pending = hidden;
  for (const [at, stage] of stages.entries()) {
    if (FILTERS.has(Object.keys(stage)[0]!)) {
      safe.push(stage);
      continue;
    }
    const needed = pending.filter((path) => mentions(stages.slice(at), path));
    safe.push(...unset(pending.filter((path) => !needed.includes(path))));
    if (stage.$facet) {
      safe.push({
        $facet: mapValues<Stage[], Stage[]>(stage.$facet, (branch) =>
          hide(branch, needed, hiddenIn),
        ),
      });
      pending = [];
    } else {
      const [joined, brought] = join(stage, stages.slice(at + 1), hiddenIn);
      safe.push(joined);
      pending = [...needed.filter((path) => !asksFor(stage, path)), ...brought];
    }
  }
  return [...safe, ...unset(pending)];
}

/** A pipeline that gives no hidden field, of its model or of one that it joins, unless it asks by name. */
export function withoutHiddenFields(model: Unchecked, pipeline: readonly object[]): object[] {
  const hiddenIn: HiddenIn = (collection) =>
    Object.values<Unchecked>(model.db?.models ?? {})
      .filter((other) => other.collection.name === collection)
      .flatMap((other) => hiddenInSchema(other.schema));
  return hide(pipeline, hiddenInSchema(model.schema), hiddenIn);
}

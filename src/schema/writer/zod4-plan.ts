import type { $ZodCheck, $ZodChecks, $ZodLazy, $ZodType, $ZodTypes } from 'zod/v4/core';
import {
  atLeast,
  atMost,
  literal,
  nullable,
  planning,
  unproven,
  type Field,
  type Fields,
  type List,
  type Plan,
  type Scalar,
  type Test,
} from './plan.js';

type CheckDef = $ZodChecks['_zod']['def'];

const defOf = (schema: $ZodType): $ZodTypes['_zod']['def'] => (schema as $ZodTypes)._zod.def;

/** A format, such as `z.int()`, is its own first check. */
function checksOf(schema: $ZodType): CheckDef[] {
  const own = schema._zod.traits.has('$ZodCheck') ? [schema as unknown as $ZodCheck] : [];
  return [...own, ...(defOf(schema).checks ?? [])].map(({ _zod }) => _zod.def as CheckDef);
}

/** A test that is enough for a check to pass. Some releases count a string's code points. */
function quickTest(check: CheckDef): Test | undefined {
  switch (check.check) {
    case 'greater_than':
      return atLeast(check.value as number, check.inclusive);
    case 'less_than':
      return atMost(check.value as number, check.inclusive);
    case 'number_format':
      return check.format === 'safeint' ? Number.isSafeInteger : undefined;
    case 'max_length': {
      const { maximum } = check;
      return (text: string) => text.length <= maximum;
    }
    case 'min_length': {
      const { minimum } = check;
      return (text: string) => text.length >= 2 * minimum - 1 || [...text].length >= minimum;
    }
    default:
      return undefined;
  }
}

function takesAsItIs(schema: $ZodType): Test {
  return (value) => {
    const payload = schema._zod.run({ value, issues: [] }, { async: false });
    return !(payload instanceof Promise) && payload.issues.length === 0 && payload.value === value;
  };
}

function scalar(kind: Scalar['kind'], schema: $ZodType): Scalar {
  const def = defOf(schema);
  const quick = checksOf(schema).map(quickTest);
  const isQuick = def.type === kind && quick.every((test) => test !== undefined);
  const changes = 'coerce' in def && def.coerce ? 'kind' : isQuick ? undefined : 'text';
  return { kind, tests: isQuick ? (quick as Test[]) : [takesAsItIs(schema)], changes };
}

function bounded(checks: readonly CheckDef[]): List {
  const list: List = { kind: 'list', item: { kind: 'any' }, min: 0, max: Infinity };
  for (const check of checks) {
    const exact = check.check === 'length_equals' ? check.length : undefined;
    const min = check.check === 'min_length' ? check.minimum : exact;
    const max = check.check === 'max_length' ? check.maximum : exact;
    if (min === undefined && max === undefined) unproven();
    list.min = Math.max(list.min, min ?? 0);
    list.max = Math.min(list.max, max ?? Infinity);
  }
  return list;
}

/** Releases differ on a default inside an optional, so that is left to Zod. */
function isOmitted(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (def.type === 'nullable' || def.type === 'readonly') return isOmitted(def.innerType);
  if (def.type !== 'optional' || schema._zod.traits.has('$ZodExactOptional')) return false;
  return def.innerType._zod.optin === undefined || isOmitted(def.innerType);
}

function absenceOf(schema: $ZodType): Field['absent'] {
  const def = defOf(schema);
  if (def.type === 'default' || def.type === 'prefault') return () => def.defaultValue;
  return isOmitted(schema) ? 'omit' : undefined;
}

function nameTest(key: $ZodType): Test {
  // Listed names must all be there, and are written in the schema's order.
  if (defOf(key).type !== 'string') unproven();
  return checksOf(key).length > 0 ? takesAsItIs(key) : () => true;
}

/** For a schema that holds none of the user's own code. Throws where there can be no plan. */
export function planZod4(root: $ZodType): Plan {
  return planning<$ZodType>((schema, planOf) => {
    const def = defOf(schema);
    switch (def.type) {
      case 'string':
      case 'number':
      case 'boolean':
      case 'bigint':
      case 'date':
        return scalar(def.type, schema);
      case 'template_literal':
        return scalar('string', schema);
      case 'array': {
        const list = bounded(checksOf(schema));
        return [list, () => (list.item = planOf(def.element))];
      }
    }
    if (checksOf(schema).length > 0) unproven();
    const object: Fields = { kind: 'fields', fields: [], others: 'drop' };
    switch (def.type) {
      case 'null':
        return literal([null]);
      case 'literal':
      case 'enum':
        return literal(schema._zod.values!);
      case 'any':
      case 'unknown':
        return { kind: 'any' };
      case 'optional':
      case 'nonoptional':
      case 'default':
      case 'prefault':
      case 'readonly':
        return planOf(def.innerType);
      case 'nullable':
        return nullable(planOf(def.innerType));
      case 'lazy':
        return planOf((schema as $ZodLazy)._zod.innerType);
      case 'union':
        if (def.inclusive === false && !('discriminator' in def)) unproven();
        return { kind: 'union', options: def.options.map(planOf) };
      case 'record':
        return [
          object,
          () => (object.others = { name: nameTest(def.keyType), plan: planOf(def.valueType) }),
        ];
      case 'object': {
        const { shape, catchall } = def;
        if (Object.getOwnPropertySymbols(shape).length > 0) unproven();
        const fill = (): void => {
          object.fields = Object.entries<$ZodType>(shape).map(([name, field]) => ({
            name,
            plan: planOf(field),
            absent: absenceOf(field),
          }));
          if (!catchall) return;
          object.others =
            defOf(catchall).type === 'never'
              ? 'refuse'
              : { name: () => true, plan: planOf(catchall) };
        };
        return [object, fill];
      }
      default:
        return unproven();
    }
  })(root);
}

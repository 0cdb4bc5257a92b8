import type { Zod3Schema } from '../zod3-describe.js';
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

type Bound = { value: number } | null;
type Check = { kind: string; value?: number; inclusive?: boolean };
type Def = Omit<Zod3Schema['_def'], 'checks'> &
  Partial<Record<'minLength' | 'maxLength' | 'exactLength', Bound>> &
  Partial<Record<'keyType' | 'valueType', Zod3Schema>> & { checks?: Check[]; values?: string[] };

const SCALARS = new Map<string, Scalar['kind']>([
  ['ZodString', 'string'],
  ['ZodNumber', 'number'],
  ['ZodBoolean', 'boolean'],
  ['ZodBigInt', 'bigint'],
  ['ZodDate', 'date'],
]);

function quickTest(of: Scalar['kind'], { kind, value = 0, inclusive }: Check): Test | undefined {
  if (kind === 'int') return Number.isInteger;
  if (kind !== 'min' && kind !== 'max') return undefined;
  if (of !== 'string') return (kind === 'min' ? atLeast : atMost)(value, inclusive ?? true);
  return (text: string) => (kind === 'min' ? text.length >= value : text.length <= value);
}

function takesAsItIs(schema: Zod3Schema): Test {
  return (value) => {
    const parsed = schema.safeParse(value);
    return parsed.success && parsed.data === value;
  };
}

function scalar(kind: Scalar['kind'], schema: Zod3Schema): Scalar {
  const { checks = [], coerce }: Def = schema._def;
  const quick = checks.map((check) => quickTest(kind, check));
  const isQuick = quick.every((test) => test !== undefined);
  const changes = coerce ? 'kind' : isQuick ? undefined : 'text';
  return { kind, tests: isQuick ? quick : [takesAsItIs(schema)], changes };
}

function absenceOf({ _def: { typeName, defaultValue, innerType } }: Zod3Schema): Field['absent'] {
  if (typeName === 'ZodOptional') return 'omit';
  return typeName === 'ZodNullable' && absenceOf(innerType!) === 'omit' ? 'omit' : defaultValue;
}

/** Throws where there can be no plan. */
export function planZod3(root: Zod3Schema): Plan {
  return planning<Zod3Schema>((schema, planOf) => {
    const def: Def = schema._def;
    const kind = SCALARS.get(def.typeName);
    if (kind) return scalar(kind, schema);
    const object: Fields = { kind: 'fields', fields: [], others: 'drop' };
    switch (def.typeName) {
      case 'ZodNull':
        return literal([null]);
      case 'ZodLiteral':
        return literal([def.value]);
      case 'ZodEnum':
        return literal(def.values!);
      case 'ZodNativeEnum':
        return literal(Object.values(def.values!).filter(takesAsItIs(schema) as () => boolean));
      case 'ZodAny':
      case 'ZodUnknown':
        return { kind: 'any' };
      case 'ZodOptional':
      case 'ZodDefault':
      case 'ZodReadonly':
        return planOf(def.innerType!);
      case 'ZodBranded':
        return planOf(def.type!);
      case 'ZodNullable':
        return nullable(planOf(def.innerType!));
      case 'ZodUnion':
      case 'ZodDiscriminatedUnion':
        return { kind: 'union', options: def.options!.map(planOf) };
      case 'ZodArray': {
        const { minLength, maxLength, exactLength } = def;
        const min = Math.max(minLength?.value ?? 0, exactLength?.value ?? 0);
        const max = Math.min(maxLength?.value ?? Infinity, exactLength?.value ?? Infinity);
        const list: List = { kind: 'list', item: planOf(def.type!), min, max };
        return list;
      }
      case 'ZodRecord':
        return {
          ...object,
          others: { name: takesAsItIs(def.keyType!), plan: planOf(def.valueType!) },
        };
      case 'ZodObject': {
        const fill = (): void => {
          object.fields = Object.entries(def.shape!()).map(([name, field]) => ({
            name,
            plan: planOf(field),
            absent: absenceOf(field),
          }));
          const isOpen = def.catchall!._def.typeName !== 'ZodNever';
          const plan: Plan = isOpen ? planOf(def.catchall!) : { kind: 'any' };
          if (isOpen || def.unknownKeys === 'passthrough')
            object.others = { name: () => true, plan };
          else if (def.unknownKeys === 'strict') object.others = 'refuse';
        };
        return [object, fill];
      }
      // Also `z.lazy`, whose function may give another schema each time.
      default:
        return unproven();
    }
  })(root);
}

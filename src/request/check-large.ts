import type { Shape } from '../schema/shape.js';
import { MAX_ISSUES, type Checked, type Schema } from '../schema/types.js';
import { trimInvalid } from './trim-invalid.js';

const MANY_VALUES = 2000;
const BYTES_A_VALUE = 16;

function budgetAfter(value: unknown, budget: number): number {
  // A transform may parse a text or a file into a list.
  const size = typeof value === 'string' ? value.length : value instanceof Blob ? value.size : 0;
  let left = budget - 1 - size / BYTES_A_VALUE;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return left;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (left < 0) break;
    left = budgetAfter(item, left);
  }
  return left;
}

export function isLarge(value: unknown): boolean {
  return budgetAfter(value, MANY_VALUES) < 0;
}

/** A union reports all the faults inside it as one. */
function settlesIt({ issues = [] }: Checked): boolean {
  return issues.length === MAX_ISSUES || issues.some(({ code }) => code.endsWith('union'));
}

/**
 * Validators collect every issue, and a megabyte of `{}` items has millions: enough to fill the
 * heap. So a value that seems to have many faults is first tried in a copy that ends after them.
 * That is only an opinion, and only the schema's own verdict refuses a value.
 */
async function checkByOpinion(schema: Schema, shape: Shape, value: unknown): Promise<Checked> {
  for (let faults = MAX_ISSUES; ; faults *= 8) {
    // Where a transform comes first, only its result shows what the lists hold.
    const trimmed =
      trimInvalid(shape, value, faults) ??
      (schema.oneWay ? trimInvalid(schema.shape('response'), value, faults) : undefined);
    if (trimmed === undefined) break;
    const checked = await schema.parse(trimmed);
    if (settlesIt(checked)) return checked;
  }
  return schema.parse(value);
}

export function checkLarge(
  schema: Schema,
  shape: Shape,
  value: unknown,
): Checked | Promise<Checked> {
  return schema.parseLarge ? schema.parseLarge(value) : checkByOpinion(schema, shape, value);
}

import { nameIn } from '../../schema/hoist.js';
import { mapSchema } from '../../schema/map-schema.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { withBigints } from './bigints.js';
import { dispatchOnTag, TAG } from './discriminators.js';
import { FILE, fileRule, isFile } from './files.js';
import { VALUES } from './keywords.js';
import { REFER } from './refer.js';
import { roleOf } from './schema-keywords.js';

type Definitions = Readonly<Record<string, JsonSchema>>;

/** Ours to read later: a file with several media types has each in an option, and the options come first. */
const KEPT = [TAG, 'contentMediaType'];
const MAY_READ_TEXT = ['pattern', 'format', 'allOf', 'anyOf', 'oneOf', 'not', 'if'];
/** Marks a schema that has been put behind its bound, for those around it. */
const BOUND = 'x-expressive-bound';

/** Ajv would call a client's `valueOf` field to compare an object, and refuses an empty list. */
function compareValues(node: JsonSchema): JsonSchema {
  const lists = [node.enum, 'const' in node && [node.const]].filter(Array.isArray);
  const isComposite = (value: unknown): boolean => typeof value === 'object' && value !== null;
  if (lists.every((list) => list.length > 0 && !list.some(isComposite))) return node;
  const { enum: _listed, const: _only, ...rest } = node;
  return { ...rest, [VALUES]: lists };
}

/** Ajv passes over a property of this name. */
function checkProto(node: JsonSchema): JsonSchema {
  const own = Object.getOwnPropertyDescriptor(node.properties ?? {}, '__proto__');
  if (!own) return node;
  return {
    ...node,
    patternProperties: { ...Object(node.patternProperties), '^__proto__$': own.value },
  };
}

function lengthBound(node: JsonSchema, definitions: Definitions): number {
  const parts = new Set([node]);
  let bound = Infinity;
  for (const part of parts) {
    bound = Math.min(bound, Number(part.maxLength ?? part[BOUND] ?? Infinity));
    const target = definitions[part.$ref ? nameIn(part.$ref) : `${part[REFER]}`];
    for (const next of [target, part.allOf].flat())
      if (isObject(next) && !isFile(next)) parts.add(next);
  }
  return bound;
}

/** Ajv runs a pattern even on text that is too long, and a pattern may take seconds over it. */
function guardByLength(node: JsonSchema, definitions: Definitions): JsonSchema {
  const readsText =
    MAY_READ_TEXT.some((name) => name in node) || (REFER in node && 'maxLength' in node);
  const maxLength = readsText ? lengthBound(node, definitions) : Infinity;
  if (maxLength === Infinity) return node;
  return { [BOUND]: maxLength, if: { maxLength }, then: node, else: { maxLength } };
}

/** The last step, for Ajv alone: it gets only the keywords that decide, and ours where it would err. */
export function forAjv(schema: JsonSchema, definitions: Definitions, bigints: boolean): JsonSchema {
  return mapSchema(schema, (written) => {
    if (isFile(written)) return { [FILE]: fileRule(written) };
    const { $ref, ...deciding } = Object.fromEntries(
      Object.entries(written).filter(([name]) => KEPT.includes(name) || roleOf(name) === 'decides'),
    ) as JsonSchema;
    if ($ref) deciding[REFER] = nameIn($ref);
    const node = checkProto(compareValues(TAG in deciding ? dispatchOnTag(deciding) : deciding));
    return guardByLength(bigints ? withBigints(node) : node, definitions);
  });
}

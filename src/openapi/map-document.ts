import { mapValues } from '../schema/map-schema.js';
import { isObject } from '../startup/check-options.js';
import { GRAMMAR } from './grammar.js';

export type Plain = Record<string, unknown>;

/** What stands for an object of each kind in the grammar, for a whole `schema`, or for a `reference`. */
export type Changes = Readonly<Record<string, (copy: Plain) => unknown>>;

/**
 * Copies a document, or a part of one, and changes its objects by kind, innermost first. Examples
 * and `x-` keys are data, and are not entered. Whatever does not fit the grammar stays as it is.
 */
export function mapDocument<Value>(value: Value, changes: Changes, kind = 'document'): Value {
  const change = (type: string, node: unknown): unknown =>
    changes[type] ? changes[type](node as Plain) : node;

  function visit(type: string, node: unknown, isExtensible = false): unknown {
    if (type === 'schema') return change(type, node);
    const inner = type.slice(0, -2);
    if (type.endsWith('[]') && Array.isArray(node)) return node.map((item) => visit(inner, item));
    if (!isObject(node) || type === 'any') return node;
    if (typeof node.$ref === 'string') return change('reference', node);
    if (type.endsWith('{}')) {
      return mapValues(node, (item, key) =>
        isExtensible && key.startsWith('x-') ? item : visit(inner, item),
      );
    }
    const fields = GRAMMAR[type];
    if (!fields) return node;
    const copy = mapValues(node, (field, key) => {
      if (!Object.hasOwn(fields, key)) return field;
      if (type !== 'components')
        return visit(fields[key]!.replace('!', ''), field, key === 'paths' || key === 'responses');
      return visit(key === 'schemas' ? 'schema{}' : fields[key]!, field);
    });
    return change(type, copy);
  }

  return visit(kind, value) as Value;
}

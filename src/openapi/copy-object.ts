import { mapValues } from '../schema/map-schema.js';
import type { Side } from '../schema/types.js';
import { checkKeys, isObject } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { GRAMMAR, REFERABLE } from './grammar.js';
import { complete, faultOf } from './rules.js';

export interface CopyOptions {
  /** For startup errors: the route or call, and the name of the value in it. */
  where: string;
  name: string;
  /** Gives what stands in the copy for each schema. */
  schema?: (schema: unknown, side: Side) => unknown;
  /** Told of each `$ref` outside a schema. */
  reference?: (ref: string) => void;
  /** Fills in what OpenAPI requires and a writer may fairly leave out. */
  complete?: boolean;
}

type Plain = Record<string, unknown>;

/** The API sends a webhook's body, as it does a response, and reads the answer. */
const OTHER_SIDE = { request: 'response', response: 'request' } as const;

/** Escapes what a browser would. Text with no sign of a URL about it is not one. */
function toUrl(text: string): string | undefined {
  const escaped = text.replace(/[^\w\-.~:/?#[\]@!$&'()*+,;=%]|%(?![\da-f]{2})/giu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
  return escaped === text || /^(\w+:\S|[/.#])/.test(text) ? escaped : undefined;
}

/** Copies a hand-written OpenAPI object, and throws at whatever would make the document invalid. */
export function copyObject<Copy>(kind: string, source: unknown, options: CopyOptions): Copy {
  const { where } = options;
  const refuse = (at: string, problem: string): never => {
    throw new StartupError('OAPI_INVALID', where, `${at} ${problem}.`);
  };

  function copyFields(type: string, value: Plain, at: string, side: Side): Plain {
    const fields = GRAMMAR[type]!;
    const given = Object.entries(value).filter(([, field]) => field !== undefined);
    const own = Object.fromEntries(given.filter(([key]) => !key.startsWith('x-')));
    checkKeys(own, Object.keys(fields), where, at);
    for (const key in fields) {
      if (fields[key]!.startsWith('!') && !(key in own)) refuse(at, `needs ${key}`);
    }
    const copy = mapValues(Object.fromEntries(given), (field, key) =>
      visit(
        fields[key]?.replace('!', '') ?? 'any',
        field,
        `${at}.${key}`,
        key === 'responses' || key === 'webhooks' ? OTHER_SIDE[side] : side,
      ),
    );
    const fault = faultOf(type, copy);
    if (fault) refuse(at, fault);
    return options.complete ? complete(type, copy, at.slice(at.lastIndexOf('.') + 1)) : copy;
  }

  function visit(type: string, value: unknown, at: string, side: Side): unknown {
    if (type === 'any') return value;
    if (type.endsWith('?'))
      return value === false ? value : visit(type.slice(0, -1), value, at, side);
    if (type === 'string' || type === 'boolean')
      return typeof value === type ? value : refuse(at, `must be a ${type}`);
    if (type === 'url')
      return toUrl(visit('string', value, at, side) as string) ?? refuse(at, 'must be a URL');
    if (type === 'schema') {
      if (!isObject(value) && typeof value !== 'boolean' && typeof value !== 'function')
        refuse(at, 'must be a schema');
      return options.schema ? options.schema(value, side) : value;
    }
    const inner = type.slice(0, -2);
    if (type.endsWith('[]')) {
      if (!Array.isArray(value)) return refuse(at, 'must be a list');
      return value.map((item, index) => visit(inner, item, `${at}.${index}`, side));
    }
    if (!isObject(value)) return refuse(at, 'must be an object');
    if (typeof value.$ref === 'string' && REFERABLE.includes(type)) {
      options.reference?.(value.$ref);
      return { ...value };
    }
    if (!type.endsWith('{}')) return copyFields(type, value, at, side);
    // In any other map, a key that starts with `x-` is only a name.
    const extensible = /(\.paths|(?<!\bcomponents)\.responses)$/.test(at);
    return mapValues(value, (item, key) =>
      extensible && key.startsWith('x-') ? item : visit(inner, item, `${at}.${key}`, side),
    );
  }

  return visit(kind, source, options.name, 'request') as Copy;
}

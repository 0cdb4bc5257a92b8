import { format, validate } from '@cfworker/json-schema';

// A validator that shares no code with the one under test, on the file as it was published.

format.byte = (text) => text.length % 4 === 0 && /^[a-z\d+/]*={0,2}$/i.test(text);

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

export function resolver(document) {
  const step = (node, key) =>
    node?.[decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~')];
  return function resolve(node, hops = 0) {
    if (typeof node?.$ref !== 'string' || hops > 20) return node;
    return resolve(node.$ref.split('/').slice(1).reduce(step, document), hops + 1);
  };
}

export function isReadable(pattern) {
  try {
    return Boolean(new RegExp(pattern, 'u'));
  } catch {
    return false;
  }
}

/** Gives the first fault of a value on one side, or nothing. `barred` is `readOnly` or `writeOnly`. */
export function judge(document, barred) {
  const resolve = resolver(document);
  const isOld = document.openapi.startsWith('3.0');
  const adapted = new Map();
  const partsOf = (node, depth = 0) =>
    isObject(node) && depth < 8
      ? [node, ...(node.allOf ?? []).flatMap((part) => partsOf(resolve(part), depth + 1))]
      : [];

  function adapt(node) {
    if (Array.isArray(node)) return node.map(adapt);
    if (!isObject(node)) return node;
    const { nullable, discriminator, ...own } =
      isOld && node.$ref ? { $ref: node.$ref, nullable: node.nullable } : node;
    for (const key of ['items', 'additionalProperties', 'not', 'allOf', 'anyOf', 'oneOf'])
      if (key in own) own[key] = adapt(own[key]);
    if (isObject(own.properties)) own.properties = mapValues(own.properties, adapt);
    const isBarred = (name) =>
      partsOf(node).some(
        ({ properties }) =>
          properties?.[name]?.[barred] ||
          partsOf(resolve(properties?.[name])).some((part) => part[barred]),
      );
    own.required = Array.isArray(own.required)
      ? own.required.filter((name) => !isBarred(name))
      : undefined;
    if (!isReadable(own.pattern)) delete own.pattern;
    if (own.format === 'int32')
      Object.assign(own, {
        minimum: own.minimum ?? -(2 ** 31),
        maximum: own.maximum ?? 2 ** 31 - 1,
      });
    // With a discriminator, the tag picks the option, however many others would fit.
    if (discriminator && own.oneOf) Object.assign(own, { anyOf: own.oneOf, oneOf: undefined });
    return nullable ? { anyOf: [{ type: 'null' }, own] } : own;
  }

  const lookup = new Proxy(
    {},
    {
      get: (_target, $ref) =>
        adapted.get($ref) ?? adapted.set($ref, adapt(resolve({ $ref }) ?? {})).get($ref),
    },
  );
  return (schema, value) => {
    try {
      const { errors } = validate(value, adapt(schema ?? {}), isOld ? '4' : '2020-12', lookup);
      return errors.length > 0
        ? `${errors.at(-1).instanceLocation} ${errors.at(-1).error}`
        : undefined;
    } catch (error) {
      return `cannot be judged: ${error.message}`;
    }
  };
}

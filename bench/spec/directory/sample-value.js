import RandExp from 'randexp';

const BY_FORMAT = {
  byte: 'Ynl0ZXM=',
  date: '2031-05-06',
  'date-time': '2031-05-06T07:08:09Z',
  duration: 'P2D',
  email: 'grace@example.org',
  hostname: 'example.org',
  ipv4: '192.0.2.7',
  ipv6: '2001:db8::7',
  'json-pointer': '/a',
  time: '07:08:09Z',
  uri: 'https://example.org/a',
  url: 'https://example.org/a',
  uuid: '7c9e6679-7425-40de-944b-e07fc1f90ae7',
};

/** Numbers from 0 up to 1, the same for the same text. */
export function seeded(text) {
  let state =
    [...text].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)) % 0x7ffffffe, 7) + 1;
  const next = () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff;
  return (next(), next(), next);
}

/** Draws values for a file's schemas. They need not fit: the judge has the last word. */
export function sampler(resolve, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];

  /** One schema with all its `allOf`, and one option of each union. */
  function flatten(given, whole = { properties: {}, required: [] }, seen = new Set()) {
    const node = resolve(given);
    if (typeof node !== 'object' || node === null || seen.has(node)) return whole;
    seen.add(node);
    const { allOf = [], oneOf, anyOf, properties = {}, required, discriminator, ...rest } = node;
    for (const [key, value] of Object.entries(rest)) whole[key] ??= value;
    for (const [name, field] of Object.entries(properties))
      whole.properties[name] = Object.hasOwn(whole.properties, name)
        ? { allOf: [whole.properties[name], field] }
        : field;
    if (Array.isArray(required)) whole.required.push(...required);
    const option = pick(oneOf ?? anyOf ?? []);
    for (const part of [...allOf, option]) flatten(part, whole, seen);
    if (discriminator && option?.$ref) {
      const { propertyName, mapping = {} } = discriminator;
      const name = option.$ref.split('/').at(-1);
      const tag = Object.keys(mapping).find((key) => [option.$ref, name].includes(mapping[key]));
      const own = flatten(resolve(option)?.properties?.[propertyName]).enum;
      whole.properties[propertyName] = { enum: [tag ?? (own?.length === 1 ? own[0] : name)] };
      whole.required.push(propertyName);
    }
    return whole;
  }

  function text({ format, pattern, minLength = 1, maxLength = Infinity }) {
    if (!pattern) return BY_FORMAT[format] ?? 'word'.padEnd(minLength, 'x').slice(0, maxLength);
    if (/\\[pPAzZ]/.test(pattern)) throw new Error('The pattern is not one of JavaScript.');
    const generator = new RandExp(pattern);
    generator.max = Math.min(minLength + 4, 60);
    generator.randInt = (low, high) =>
      low + Math.floor(random() * (Math.min(high - low, 25 + minLength) + 1));
    return generator.gen();
  }

  /** `optional` is the chance that an optional field is sent. */
  return function sample(given, optional, depth = 0) {
    const schema = flatten(given);
    const { properties, required, minimum, maximum = Infinity, multipleOf: step = 1 } = schema;
    if (depth > 12) return null;
    if (schema.enum) return pick(schema.enum);
    if ('const' in schema) return schema.const;
    const [
      type = schema.items
        ? 'array'
        : Object.keys(properties).length > 0 || depth === 0
          ? 'object'
          : 'string',
    ] = [schema.type ?? []].flat();
    const inner = (child) => sample(child, optional / 2, depth + 1);
    if (type === 'boolean') return random() < 0.5;
    if (type === 'null') return null;
    if (type === 'integer' || type === 'number')
      return Math.min(
        Math.ceil(((minimum ?? 0) + 1 + Math.floor(random() * 3)) / step) * step,
        maximum,
      );
    if (type === 'array')
      return Array.from(
        { length: schema.minItems || (depth < 4 ? 1 + Math.round(optional * random() * 2) : 0) },
        () => inner(schema.items),
      );
    if (type !== 'object') return text(schema);
    const names = [...new Set([...Object.keys(properties), ...required])].filter(
      (name) =>
        (required.includes(name) || random() < optional) && !flatten(properties[name]).readOnly,
    );
    if (names.length === 0 && schema.additionalProperties)
      return { key: inner(schema.additionalProperties) };
    return Object.fromEntries(names.map((name) => [name, inner(properties[name])]));
  };
}

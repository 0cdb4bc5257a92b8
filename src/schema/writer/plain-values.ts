// The values that a schema reads, and JSON writes, with no further ado.

/** An instance of a class such as an ORM's entity, and no Map, Set, Date or Blob. */
export function isEntity(value: object): boolean {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Whether `for…in` gives all the keys of a value, and only its own. */
export function isDictionary(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    (prototype === Object.prototype || prototype === null) &&
    Reflect.ownKeys(value).length === Object.keys(value).length
  );
}

/** Tests for a valid Date that JSON writes as usual. Some apps replace `Date.prototype.toJSON`. */
export function usualDateTest(): (value: unknown) => boolean {
  const { prototype } = Date;
  const { toJSON, toISOString } = prototype;
  const isUsual = new Date(1).toJSON() === '1970-01-01T00:00:00.001Z';
  return (value) =>
    isUsual &&
    value instanceof Date &&
    value.toJSON === toJSON &&
    value.toISOString === toISOString &&
    value.constructor === Date &&
    !Number.isNaN(value.getTime());
}

/** Zod 4 neither checks nor strips a default, so only one with nothing in it can pass for a value. */
export function simpleDefault(read: () => unknown): () => unknown {
  const refused = Symbol();
  return () => {
    const value = read();
    if (typeof value !== 'object') return value ?? refused;
    return value === null || value instanceof Date || (Array.isArray(value) && value.length === 0)
      ? value
      : refused;
  };
}

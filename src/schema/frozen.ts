/** What has no fields to look into. */
export type Atom =
  string | number | bigint | boolean | Date | Blob | ((...args: never[]) => unknown);

/** A result is only read, so a read-only one will do. Plain arrays stay lazy, for recursive types. */
export type Frozen<Value> = Value extends Atom
  ? Value
  : Value extends readonly (infer Item)[]
    ? Item[] extends Value
      ? readonly Frozen<Item>[]
      : FrozenFields<Value>
    : Value extends object
      ? FrozenFields<Value>
      : Value;

type FrozenFields<Value> = { readonly [Key in keyof Value]: Frozen<Value[Key]> };

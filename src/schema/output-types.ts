import type { StandardSchemaV1 } from '@standard-schema/spec';

// Inside a function that is generic over a schema, the compiler resolves no conditional type on it.
// So these two are written in the forms that it can still relate to the user's own `z.infer<Schema>`.

/** What a schema gives, for reading. Its first test is Zod's own, letter for letter. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type ParsedBy<Schema, Otherwise> = Schema extends { _zod: { output: any } }
  ? Schema['_zod']['output']
  : Schema extends StandardSchemaV1
    ? StandardSchemaV1.InferOutput<Schema>
    : Otherwise;

type At<Type, Key> = Type[Key & keyof Type];

/** What a schema takes as a result, for writing. It is `never` for what is no schema. */
export type TakenBy<Schema> = At<NonNullable<At<At<Schema, '~standard'>, 'types'>>, 'output'>;

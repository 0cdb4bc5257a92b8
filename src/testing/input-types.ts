import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { RouteParameters } from 'express-serve-static-core';
import type { Part } from '../http/parts.js';
import type { Dependency } from '../router/needs/types.js';
import type { Frozen } from '../schema/frozen.js';
import type { SchemaLike } from '../schema/types.js';

export type InputOf<Schema extends SchemaLike> = StandardSchemaV1.InferInput<Schema>;

/** A declaration, and those of all that it needs. */
export type Declarations<Declared> =
  | Declared
  | (Declared extends { needs: infer Table }
      ? {
          [Name in keyof Table]: Table[Name] extends Dependency<unknown, infer Inner>
            ? Declarations<Inner>
            : never;
        }[keyof Table]
      : never);

/** What all the declarations take in one part. `unknown` where none has a schema for it. */
type Joined<All, Name extends Part> = (
  All extends { [Key in Name]: infer Schema extends SchemaLike }
    ? (input: Frozen<InputOf<Schema>>) => void
    : never
) extends (input: infer Input) => void
  ? Input
  : unknown;

/** A prefix or a router's dependencies may read names that the declaration does not show. */
type AnyNames = { readonly [name: string]: unknown };

type Segments<R, Described> = R extends {
  path: infer Path extends `${string}${':' | '*'}${string}`;
}
  ? {
      readonly [Name in keyof RouteParameters<Path> as Exclude<Name, keyof Described>]:
        RouteParameters<Path>[Name] | string | number;
    }
  : unknown;

type Field<Name extends Part, Value, IsOptional> = IsOptional extends true
  ? { [Key in Name]?: Value }
  : { [Key in Name]: Value };

type Fields<Name extends Part, Value, Extra = unknown> = unknown extends Value
  ? { [Key in Name]?: AnyNames }
  : Field<
      Name,
      (Value & Extra) | (Value & {}),
      undefined extends Value ? true : Record<never, never> extends Value ? true : false
    >;

type Body<R, Value> = R extends { method: 'get' | 'head' }
  ? unknown
  : Field<'body', Value, undefined extends Value ? true : false>;

type Params<R, Described> = Described & Segments<R, Described>;

export type CallInput<R, All = Declarations<R>> = Fields<
  'params',
  Params<R, Joined<All, 'params'>>,
  AnyNames
> &
  Fields<'query', Joined<All, 'query'>> &
  Fields<'headers', Joined<All, 'headers'>, AnyNames> &
  Fields<'cookies', Joined<All, 'cookies'>, AnyNames> &
  Body<R, Joined<R, 'body'>>;

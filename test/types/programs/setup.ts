import { bootstrap } from 'expressive-kit';
import * as z from 'zod';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<number>()(value)` compiles only if `value` is a number, and so not for `any`. */
export declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [expected: Expected, actual: Actual]
) => void;

export const kit = bootstrap({ logger: console });
export const { addRoute } = kit.expressiveRouter();

export const Book = z.object({
  id: z.int(),
  state: z.enum(['draft', 'published']),
  authors: z.array(z.object({ name: z.string(), roles: z.array(z.enum(['writer', 'editor'])) })),
  addedAt: z.date(),
  note: z.string().optional(),
});
export declare const book: z.infer<typeof Book>;
export const Id = z.object({ id: z.int() });
export const Named = z.object({ id: z.int(), name: z.string() });

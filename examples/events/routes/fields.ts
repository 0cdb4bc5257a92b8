import * as z from 'zod';

// The schemas that several routers share. They keep input to what PostgreSQL can store, by bounds
// and patterns, which reach the document as a refinement would not.

export const Id = z.int32().positive();

export const Text = z.string().regex(/^[^\0]*$/, 'Must not hold a NUL character');

export const Name = z
  .string()
  .max(200)
  .regex(/^\s*[^\s\0][^\0]*$/, 'Must not be blank, or hold a NUL character')
  .trim();

export const EventParams = z.object({ eventId: Id });

export const ShiftParams = z.object({ eventId: Id, shiftId: Id });

/** Text is let in, and the document says so: `paginate` gives junk the default, and clamps. */
const Lenient = z.union([z.int(), z.string()]).optional();

export const PageQuery = z.object({
  page: Lenient.describe('From 1. Anything else is read as 1.'),
  limit: Lenient.describe('From 1 to 100. More is read as 100, and anything else as 10.'),
});

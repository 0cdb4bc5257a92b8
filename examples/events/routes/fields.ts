import * as z from 'zod';

/** The schemas that several routers share. Their bounds keep input to what PostgreSQL can store. */

export const Id = z.int32().positive();

// eslint-disable-next-line no-control-regex
export const Text = z.string().regex(/^[^\x00]*$/, 'Must not hold a NUL character');

export const Name = Text.trim().min(1).max(200);

export const EventParams = z.object({ eventId: Id });

export const ShiftParams = z.object({ eventId: Id, shiftId: Id });

/** Never refused: junk takes the default, and `paginate` clamps a number of any size. */
export const PageQuery = z.object({
  page: z.number().default(1).catch(1),
  limit: z.number().default(10).catch(10).describe('At most 100; more is cut to that.'),
});

import * as z from 'zod';

export const NewNote = z
  .object({
    title: z
      .string()
      .min(1)
      .max(200)
      .meta({ examples: ['Buy milk'] }),
    text: z.string().max(10_000).default(''),
  })
  .meta({ id: 'NewNote' });

export const Note = z
  .object({
    id: z.int(),
    title: z.string(),
    text: z.string(),
    author: z.string(),
    createdAt: z.date(),
  })
  .meta({ id: 'Note' });

export type Note = z.infer<typeof Note>;

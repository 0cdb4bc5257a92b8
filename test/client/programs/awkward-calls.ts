// Compiled against the client of ../awkward-api.ts.
import { createClient, type Error as Fault } from './awkward-api.js';

const api = createClient({ auth: { login: async () => ({ username: 'a', password: 'b' }) } });
// @ts-expect-error The file has no such scheme.
createClient({ auth: { logn: 'a' } });

export async function calls(): Promise<void> {
  const pet = { kind: 'cat', lives: 9, secret: 's' } as const;
  const { data, error } = await api.new({ body: { pet } });
  // @ts-expect-error A cat has lives.
  await api.new({ body: { pet: { kind: 'cat', secret: 's' } } });
  // @ts-expect-error The body is required.
  await api.new();

  if (error?.status === 409) error.details.by satisfies string;
  else if (error) error.details satisfies Fault | string;
  else {
    [data.pet.id, data.pet.legs] satisfies number[];
    if (data.pet.kind === 'dog') data.pet.bark satisfies string;
    // @ts-expect-error It is write-only.
    void data.pet.secret;
  }

  const shapes = (await api.shapes()).data!;
  shapes.pair satisfies [string, (number | null)?];
  shapes.counts['any'] satisfies number | string | undefined;
  shapes.flags.a satisfies boolean | undefined;
  shapes.big satisfies 7n;
  (await api.constructor()).data satisfies undefined;
}

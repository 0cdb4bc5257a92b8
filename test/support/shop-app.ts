import { ConflictError, NotFoundError, paginated, SWG } from 'expressive-kit';
import * as z from 'zod';
import { createKit } from './kit.js';

/** Twenty ordinary routes over four resources, with nothing written by hand. */
export function shopApp() {
  const { addRoute, build } = createKit({
    security: { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => true } },
  });
  const resources = {
    User: { email: z.email(), name: z.string().min(1).max(100), role: z.enum(['user', 'admin']) },
    Book: { title: z.string().min(1), pages: z.int().positive(), tags: z.array(z.string()) },
    Order: { bookId: z.int(), copies: z.int().min(1).max(99), note: z.string().nullable() },
    Review: { bookId: z.int(), stars: z.int().min(1).max(5), text: z.string().optional() },
  };
  for (const [id, fields] of Object.entries(resources)) {
    const body = z.object(fields);
    const response = z.object({ id: z.int(), ...fields, createdAt: z.date() }).meta({ id });
    const path = `/${id.toLowerCase()}s`;
    const one = { path: `${path}/:id`, params: z.object({ id: z.int() }), errors: [NotFoundError] };
    const query = z.object({ page: z.int().min(1).default(1), q: z.string().optional() });
    const security = ['bearer'];
    for (const route of [
      { method: 'get', path, query, response: paginated(response) },
      { method: 'post', path, security, body, status: 201, response, errors: [ConflictError] },
      { method: 'get', ...one, response },
      { method: 'patch', ...one, security, body: body.partial(), response },
      { method: 'delete', ...one, security, status: 204 },
    ])
      addRoute(route, () => {});
  }
  return build();
}

import { bootstrap, envelopes, getOpenApiDocument } from 'expressive-kit';
import * as v from 'valibot';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import * as z from 'zod';
import * as z3 from 'zod/v3';

const standard = envelopes.standard();
const stamping = (stamp) => ({
  ...standard,
  failure: (failure) => ({ ...(standard.failure(failure) as object), stamp: stamp() }),
});
const Tree = z.object({
  kids: z.lazy(() => z.array(Tree)),
  id: z.uuid().default(() => crypto.randomUUID()),
});
const bodies = [
  Tree,
  z.object({
    size: z.int().default(20),
    at: z.date().default(() => new Date()),
    ms: z.number().default(Date.now),
    pid: z.int().prefault(() => process.pid),
    fallback: z.int().catch(() => process.pid),
  }),
  z3.object({ pid: z3.number().default(() => process.pid) }),
  toStandardJsonSchema(v.object({ pid: v.optional(v.number(), () => process.pid) })),
];

const { expressiveRouter, expressiveServer } = bootstrap({ logger: console });
const { router, addRoute } = expressiveRouter();
bodies.forEach((body, at) =>
  addRoute({ method: 'post', path: `/${at}`, body, response: body }, () => {}),
);
addRoute({ method: 'get', path: '/timed', envelope: stamping(() => new Date()) }, () => {});
addRoute({ method: 'get', path: '/hosted', envelope: stamping(() => process.pid) }, () => {});
console.log(JSON.stringify(getOpenApiDocument(expressiveServer().withRoutes(router).build())));

import * as z from 'zod';
import { addRoute, exactly, Id } from './setup.js';

const Change = z.object({ kind: z.enum(['added', 'removed']), ids: z.array(z.int()) });
const route = { method: 'get', path: '/:id', params: Id, events: Change } as const;
declare const changes: (signal: AbortSignal) => AsyncIterable<z.infer<typeof Change>>;

addRoute({ method: 'get', path: '/:id', params: Id, events: Change }, async function* (req) {
  exactly<number>()(req.params.id);
  yield { kind: 'added', ids: [1] };
  yield { kind: 'removed', ids: [] };
  yield* changes(req.signal);
});
addRoute(route, async function* () {
  yield { kind: 'added', ids: [1] };
});
addRoute(route, (req) => changes(req.signal));
addRoute(route, async (req) => changes(req.signal));

// @ts-expect-error: not one of the enum
addRoute(route, async function* () {
  yield { kind: 'renamed', ids: [1] };
});
// @ts-expect-error: a field is missing
addRoute(route, async function* (_req) {
  yield { kind: 'added' };
});
// @ts-expect-error: one event is no stream
addRoute(route, () => ({ kind: 'added', ids: [1] }));
// @ts-expect-error: this route has no events
addRoute({ method: 'get', path: '/', response: Id }, async function* () {
  yield { id: 1 };
});

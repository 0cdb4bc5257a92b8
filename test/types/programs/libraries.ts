import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { ApiResponse, paginated } from 'expressive-kit';
import * as v from 'valibot';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';
import { addRoute, exactly } from './setup.js';

const at = { method: 'post', path: '/' } as const;

const Mini = mini.object({ id: mini.int(), state: mini.enum(['on', 'off']) });
addRoute({ ...at, body: Mini, response: Mini }, (req) => {
  exactly<number>()(req.body.id);
  return { id: 1, state: 'on' };
});
// @ts-expect-error: a wrong result
addRoute({ ...at, response: Mini }, () => ({ id: 1, state: 'lost' }));

const Three = z3.object({ id: z3.number(), state: z3.enum(['on', 'off']) });
addRoute({ ...at, query: Three, response: Three }, (req) => {
  exactly<'on' | 'off'>()(req.query.state);
  return { id: 1, state: 'on' };
});
// @ts-expect-error: a wrong result
addRoute({ ...at, response: Three }, () => ({ id: '1', state: 'on' }));

const Valibot = toStandardJsonSchema(
  v.object({ id: v.number(), state: v.picklist(['on', 'off']) }),
);
addRoute({ ...at, body: Valibot, response: paginated(Valibot) }, (req) => {
  exactly<number>()(req.body.id);
  return ApiResponse.paginated([{ id: 1, state: 'on' }], { page: 1, limit: 1, totalDocs: 1 });
});
// @ts-expect-error: a wrong field
addRoute({ ...at, body: Valibot }, (req) => req.body.name);

const Ark = type({ id: 'number', state: "'on' | 'off'" });
addRoute({ ...at, body: Ark, response: { 200: Ark } }, async (req) => {
  exactly<number>()(req.body.id);
  return { id: 1, state: 'on' };
});
// @ts-expect-error: a wrong result
addRoute({ ...at, response: Ark }, () => ({ id: 1, state: 'lost' }));

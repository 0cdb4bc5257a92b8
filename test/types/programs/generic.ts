import * as z from 'zod';
import * as z3 from 'zod/v3';
import { ApiResponse, bootstrap, NotFoundError, paginated, SWG } from 'expressive-kit';
import { Id } from './setup.js';

const verify = (token: string) => ({ id: token.length });
const security = { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify } };
const { addRoute } = bootstrap({ logger: console, security }).expressiveRouter();

interface Store<Row> {
  all(): Promise<Row[]>;
  find(id: number): Promise<Row | undefined>;
  add(row: Row): Row;
  remove(id: number): Promise<void>;
}

export function overSchema<Schema extends z.ZodObject>(
  name: string,
  Row: Schema,
  store: Store<z.infer<Schema>>,
) {
  addRoute({ method: 'get', path: `/${name}`, response: z.array(Row) }, () => store.all());
  addRoute({ method: 'get', path: `/${name}`, response: paginated(Row) }, async () =>
    ApiResponse.paginated(await store.all(), { page: 1, limit: 1, totalDocs: 1 }),
  );
  addRoute(
    { method: 'get', path: `/${name}/:id`, params: Id, response: Row, errors: [NotFoundError] },
    async (req) => {
      const row = await store.find(req.params.id);
      if (!row) throw new NotFoundError();
      return row;
    },
  );
  addRoute(
    { method: 'post', path: '/', body: Row, response: Row, status: 201, security: ['bearer'] },
    (req) => store.add(req.body),
  );
  addRoute({ method: 'post', path: '/', body: Row, response: { 201: Row, 409: Id } }, (req) =>
    ApiResponse.created(store.add(req.valid('body'))),
  );
  addRoute({ method: 'put', path: '/', body: Row, response: Row }, (req, res) =>
    res.status(200).json(store.add(req.body)),
  );
  addRoute(
    { method: 'patch', path: '/:id', params: Id, body: Row.partial(), response: Row },
    async (req) => store.add({ ...(await store.find(req.params.id))!, ...req.body }),
  );
  addRoute({ method: 'delete', path: '/:id', params: Id, status: 204 }, (req) =>
    store.remove(req.params.id),
  );
  addRoute({ method: 'get', path: '/', query: Row, events: Row }, async function* (req) {
    yield store.add(req.query);
  });
  // @ts-expect-error a number is no row
  addRoute({ method: 'get', path: '/', response: Row }, () => 1);
}

export function overAnySchema<Schema extends z.ZodType>(
  Row: Schema,
  store: Store<z.output<Schema>>,
) {
  addRoute({ method: 'post', path: '/', body: Row, response: Row }, async (req) =>
    store.add(req.body),
  );
}

export function overZod3<Schema extends z3.AnyZodObject>(
  Row: Schema,
  store: Store<z3.infer<Schema>>,
) {
  addRoute({ method: 'post', path: '/', body: Row, response: Row }, async (req) =>
    store.add(req.body),
  );
}

export function overRow<Row extends { id: number }>(schema: z.ZodType<Row>, store: Store<Row>) {
  addRoute({ method: 'post', path: '/', body: schema, response: schema }, async (req) =>
    store.add({ ...req.body, id: req.body.id }),
  );
  addRoute({ method: 'get', path: '/', response: z.array(schema) }, () => store.all());
  addRoute({ method: 'get', path: '/', response: z.object({ row: schema }) }, async () => ({
    row: (await store.all())[0]!,
  }));
  // @ts-expect-error a list is no row
  addRoute({ method: 'get', path: '/', response: schema }, () => store.all());
}

export function overShape<Shape extends z.ZodRawShape>(
  Row: z.ZodObject<Shape>,
  store: Store<z.infer<z.ZodObject<Shape>>>,
) {
  addRoute({ method: 'post', path: '/', body: Row, response: Row }, async (req) =>
    store.add(req.body),
  );
  addRoute({ method: 'get', path: '/', response: z.array(Row) }, () => store.all());
}

// Routes with no schemas: `oapi` blocks describe them, and the handlers check their own input.
import {
  ApiResponse,
  BadRequestError,
  bootstrap,
  NotFoundError,
  parseDefaultPagination,
  parseIdOrFail,
  slugify,
  SWG,
} from 'expressive-kit';

const { expressiveServer, expressiveRouter, swaggerBuilder, serve } = bootstrap({
  logger: console,
});

const notes = [{ id: 1, title: 'First note', slug: 'first-note' }];

const Note = { $ref: '#/components/schemas/Note' };

/** A hand-written schema is published as it is, so it has to spell the envelope out. */
function success(description: string, result: Record<string, unknown>) {
  const properties = { status: { const: 'ok' }, result };
  return {
    description,
    ...SWG.jsonSchema({ type: 'object', properties, required: ['status', 'result'] }),
  };
}

const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Notes'] } });

addRoute(
  {
    method: 'get',
    path: '/notes',
    oapi: {
      summary: 'List the notes',
      queryParameters: [
        SWG.queryParam('page', { type: 'integer', minimum: 1 }, false),
        SWG.queryParam('limit', { type: 'integer', minimum: 1, maximum: 100 }, false),
      ],
      responses: { 200: success('One page of notes', { type: 'array', items: Note }) },
    },
  },
  (req) => {
    const { offset, limit } = parseDefaultPagination(req.query);
    return notes.slice(offset, offset + limit);
  },
);

addRoute(
  {
    method: 'post',
    path: '/notes',
    oapi: {
      summary: 'Add a note',
      requestBody: { required: true, ...SWG.jsonSchemaRef('NewNote') },
      responses: { 201: success('The new note', Note) },
    },
  },
  (req) => {
    const title: unknown = req.body?.title;
    if (typeof title !== 'string' || title === '') throw new BadRequestError('Give a title');
    const note = { id: notes.length + 1, title, slug: slugify(title) };
    notes.push(note);
    return ApiResponse.created(note);
  },
);

addRoute(
  {
    method: 'get',
    path: '/notes/:id',
    errors: [NotFoundError],
    oapi: {
      summary: 'Read one note',
      pathParameters: [SWG.pathParam('id', { type: 'integer', minimum: 1 })],
      responses: { 200: success('The note', Note) },
    },
  },
  (req) => {
    const id = parseIdOrFail(req.params.id);
    const note = notes.find((candidate) => candidate.id === id);
    if (!note) throw new NotFoundError('No such note');
    return note;
  },
);

const title = { type: 'string', minLength: 1 };
const config = swaggerBuilder()
  .withInfo({ title: 'Notes', version: '1.0.0' })
  .withSchemas({
    NewNote: { type: 'object', properties: { title }, required: ['title'] },
    Note: {
      type: 'object',
      properties: { id: { type: 'integer' }, title, slug: { type: 'string' } },
      required: ['id', 'title', 'slug'],
    },
  })
  .build();

const app = expressiveServer()
  .withHelmet()
  .withQs()
  .withMorgan()
  .withRoutes(router)
  .withSwagger({ config })
  .build();

const { url } = await serve(app);
console.log(`Docs at ${url}/api-docs`);

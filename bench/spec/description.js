const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ 'application/json': { schema } });
const object = (properties) => ({ type: 'object', properties, required: Object.keys(properties) });

/** Two operations and two schemas for each resource. The result is wrapped as a declared route's is. */
export function describeShelves(resources) {
  const paths = {};
  const schemas = {};
  for (let at = 0; at < resources; at++) {
    const fields = {
      title: { type: 'string', minLength: 1, maxLength: 200 },
      pages: { type: 'integer', minimum: 1 },
      tags: { type: 'array', items: { type: 'string' } },
    };
    schemas[`NewBook${at}`] = object(fields);
    schemas[`Book${at}`] = object({ id: { type: 'integer' }, ...fields });
    const reply = object({ status: { type: 'string' }, result: ref(`Book${at}`) });
    const responses = { 200: { description: 'The book', content: json(reply) } };
    const parameters = [
      { name: 'id', in: 'path', required: true, schema: { type: 'integer' } },
      { name: 'pages', in: 'query', required: true, schema: fields.pages },
    ];
    const requestBody = { required: true, content: json(ref(`NewBook${at}`)) };
    paths[`/shelf${at}/{id}`] = { get: { operationId: `read${at}`, parameters, responses } };
    paths[`/shelf${at}`] = { post: { operationId: `add${at}`, requestBody, responses } };
  }
  return {
    openapi: '3.0.3',
    info: { title: 'Shelves', version: '1' },
    paths,
    components: { schemas },
  };
}

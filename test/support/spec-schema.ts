import request from 'supertest';
import { documentOf } from './openapi.js';
import { json, mount, replying, spec } from './spec.js';

/** Takes the schema at /in, and at /out sends what it is given under that schema. */
export async function serve(schema, schemas = {}, openapi = '3.0.3') {
  const paths = {
    '/in': { post: { requestBody: { required: true, ...json(schema) } } },
    '/out': { post: { requestBody: json({}), ...replying(schema) } },
  };
  const echo = (req) => req.body;
  const { app } = await mount(spec(paths, { openapi, components: { schemas } }), {
    'POST /in': echo,
    'POST /out': echo,
  });
  await documentOf(app);
  const post = (path) => (value) =>
    request(app).post(path).type('json').send(JSON.stringify(value));
  return { takes: post('/in'), gives: post('/out') };
}

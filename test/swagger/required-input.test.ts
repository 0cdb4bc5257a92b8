import request from 'supertest';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';

const Input = z.object({ a: z.string() });

it.each([
  ['a schema', Input, true],
  ['an optional schema', Input.optional(), false],
  ['a schema with a default', Input.default({ a: 'a' }), false],
])('under %s, the document requires what the server does', async (_name, schema, isRequired) => {
  const { addRoute, build } = createKit();
  const parts = ['query', 'headers', 'cookies', 'body'];
  for (const part of parts) addRoute({ method: 'post', path: `/${part}`, [part]: schema }, () => 1);
  const app = build();
  const { paths }: any = await documentOf(app);
  for (const part of parts) {
    const { parameters, requestBody } = paths[`/${part}`].post;
    const { required = false } = part === 'body' ? requestBody : parameters[0];
    const { status } = await request(app).post(`/${part}`);
    expect([part, required, status]).toEqual([part, isRequired, isRequired ? 400 : 200]);
  }
});

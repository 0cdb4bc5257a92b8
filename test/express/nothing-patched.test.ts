import http from 'node:http';
import express from 'express';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { connect } from './client.js';

const layerPrototype = Object.getPrototypeOf(express.Router().use(() => {}).stack[0]);
const SHARED = {
  express,
  application: express.application,
  request: express.request,
  response: express.response,
  Router: express.Router.prototype,
  Route: express.Route.prototype,
  Layer: layerPrototype,
  http,
  Server: http.Server.prototype,
  IncomingMessage: http.IncomingMessage.prototype,
  OutgoingMessage: http.OutgoingMessage.prototype,
  ServerResponse: http.ServerResponse.prototype,
  JSON,
  Error,
  ...Object.fromEntries(
    [Object, Function, Array, String, BigInt, Date, Promise].map((type) => [
      type.name,
      type.prototype,
    ]),
  ),
};

/** Every member by name, getters unread, and what each object inherits from. */
function snapshot() {
  const members = new Map();
  for (const [name, object] of Object.entries(SHARED)) {
    members.set(`${name} inherits`, Object.getPrototypeOf(object));
    for (const key of Reflect.ownKeys(object)) {
      const { get, value } = Object.getOwnPropertyDescriptor(object, key);
      members.set(`${name}.${String(key)}`, get ?? value);
    }
  }
  for (const key of Reflect.ownKeys(globalThis)) members.set(`global ${String(key)}`, true);
  return members;
}

test('loading, building and serving change no global and no shared prototype', async () => {
  const before = snapshot();

  const { createKit } = await import('../support/kit.js');
  const { responseHelpers } = await import('expressive-kit/plain');
  const { addRoute, router, expressiveServer } = createKit();
  const Item = z.object({ id: z.bigint() });
  addRoute({ method: 'post', path: '/', body: Item, response: Item }, (req) => req.body);
  const app = expressiveServer()
    .withHelmet()
    .withQs()
    .with((built) => built.use(responseHelpers()))
    .withRoutes(router)
    .build();
  const client = await connect(app.listen(0, '127.0.0.1'));
  const headers = { 'content-type': 'application/json' };
  const statuses = [];
  for (const body of ['{"id":"1"}', '{}']) {
    statuses.push((await client.ask({ method: 'POST', headers, body })).status);
  }
  client.close();
  expect(statuses).toEqual([200, 400]);

  const after = snapshot();
  const names = new Set([...before.keys(), ...after.keys()]);
  const changed = (name) =>
    before.has(name) !== after.has(name) || !Object.is(before.get(name), after.get(name));
  expect([...names].filter(changed)).toEqual([]);
  expect('valid' in express().request).toBe(false);
});

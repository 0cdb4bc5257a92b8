import { randomUUID, timingSafeEqual } from 'node:crypto';
import { bootstrap, getEnvVar, NotFoundError, SWG } from 'expressive-kit';
import * as z from 'zod';
// Made by: npx openapi-typescript openapi.yaml --output api.d.ts
import type { components, operations } from './api.js';

const staffKey = getEnvVar('STAFF_KEY', randomUUID());

function isStaffKey(given: string): boolean {
  const [sent, expected] = [Buffer.from(given), Buffer.from(staffKey)];
  return sent.length === expected.length && timingSafeEqual(sent, expected);
}

const { expressiveServer, expressiveRouter, routerFromSpec, serve } = bootstrap({
  logger: console,
  // Under the name that the file gives the scheme.
  security: {
    staffKey: { scheme: SWG.securitySchemes.ApiKeyAuth('X-Staff-Key'), verify: isStaffKey },
  },
});

const plants: components['schemas']['Plant'][] = [
  { id: 1, name: 'Thyme', light: 'sun', supplierPrice: 1.2 },
  { id: 2, name: 'Hosta', light: 'shade', supplierPrice: 3 },
];

const fromFile = await routerFromSpec<operations>(
  new URL('openapi.yaml', import.meta.url),
  {
    listPlants: ({ query }) => plants.filter(({ light }) => query.light?.includes(light) ?? true),
    addPlant(req) {
      const plant = { ...req.body, id: plants.length + 1 };
      plants.push(plant);
      return plant; // supplierPrice is writeOnly, so it is not sent
    },
    readPlant(req) {
      const plant = plants.find(({ id }) => id === req.params['plant-id']);
      if (!plant) throw new NotFoundError('No such plant');
      return plant;
    },
  },
  { mock: true },
);

// Declared routes mix with the file's, in one app and one document.
const { router, addRoute } = expressiveRouter();
addRoute({ method: 'get', path: '/count', response: z.int() }, () => plants.length);

const app = expressiveServer().withHelmet().withRoutes(fromFile, router).withSwagger().build();
const { url } = await serve(app);
console.log(`Docs at ${url}/api-docs`);
if (!process.env.STAFF_KEY) console.log(`The staff key for this run is ${staffKey}`);

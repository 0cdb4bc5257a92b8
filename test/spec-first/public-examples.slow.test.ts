import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { exercise } from '../support/spec-client.js';
import { mount } from '../support/spec.js';

const root = join(import.meta.dirname, '../../node_modules/@readme/oas-examples');

const files = ['3.0/json', '3.0/yaml', '3.1/json', '3.1/yaml'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(json|yaml)$/.test(name))
    .map((name) => `${folder}/${name}`),
);

const IMPOSSIBLE = {
  // Each tree node requires a parent, so no finite value fits.
  'circular-request-bodies': ['POST /direct: 501'],
  // The body must be both a string and an integer.
  'schema-types': [
    'PUT /anything/quirks/polymorphism: no valid request',
    'PATCH /anything/quirks/polymorphism: no valid request',
  ],
};

/** Valid bodies that the test's generator cannot find. */
const WRITTEN_BODIES = {
  discriminators: [
    '/potentially-undefined-formData',
    { event_type: 'application_denied', event_id: '1', buyer_id: '2' },
  ],
  'readme-legacy': ['/docs', { title: 'Start', category: 'guides' }],
  polymorphism: [
    '/one-of-complex',
    { listing_id: 1, regulatory_body: 'City', registration: { permit_number: '1' } },
  ],
};

describe('the documents of @readme/oas-examples, mounted as mocks', () => {
  it('are all found', () => expect(files.length).toBeGreaterThan(90));

  it.each(files)('%s answers each operation with a reply that fits', async (file) => {
    const name = file.replace(/^.*\/|\.\w+$/g, '');
    const { app } = await mount(join(root, file), {}, { mock: true });
    const [path, body] = WRITTEN_BODIES[name] ?? [];

    const faults = await exercise(await listen(app), await documentOf(app));

    expect(faults).toEqual(IMPOSSIBLE[name] ?? (path ? [`POST ${path}: no valid request`] : []));
    if (path) expect((await request(app).post(path).send(body)).status).toBeLessThan(300);
  });
});

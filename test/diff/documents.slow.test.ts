import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as kit from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/running-program.js';
import { changesOf, expectNoChangeInAnyForm } from './changes.js';
import { shop } from './fixtures/shop.js';

const root = join(ROOT, 'node_modules/@readme/oas-examples');

const files = ['2.0/json', '3.0/json', '3.1/json'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .map((name) => `${folder}/${name}`),
);

describe('the documents of @readme/oas-examples', () => {
  it('are all found', () => expect(files.length).toBeGreaterThan(55));

  it.each(files)('%s has no change against itself, or its 3.0 and 3.2 forms', async (name) => {
    await expectNoChangeInAnyForm(join(root, name));
  });

  it('differ where they should', async () => {
    const file = join(root, '3.0/json/petstore.json');
    const edited = JSON.parse(readFileSync(file, 'utf8'));
    delete edited.components.schemas.Category.properties.name;
    const breaks = (await changesOf(file, edited)).filter(({ level }) => level === 'breaking');
    expect(breaks.map(({ operation, place }) => `${operation} ${place}`)).toEqual([
      'GET /pet/findByStatus response.200.body[].category.name',
      'GET /pet/findByTags response.200.body[].category.name',
      'GET /pet/{petId} response.200.body.category.name',
    ]);
  });
});

describe('the document of an app', () => {
  const app = shop(kit);

  it.each(['3.0', '3.2'] as const)('has no change against its %s form', async (openapi) => {
    const forms = [kit.getOpenApiDocument(app), kit.getOpenApiDocument(app, { openapi })];
    expect(await changesOf(forms[0], forms[1])).toEqual([]);
    expect(await changesOf(forms[1], forms[0])).toEqual([]);
  });

  it('has no break against the one that an earlier release wrote', async () => {
    const released = join(import.meta.dirname, 'fixtures/shop-0.1.0.json');
    const changes = await changesOf(released, kit.getOpenApiDocument(app));
    expect(changes.filter(({ level }) => level === 'breaking')).toEqual([]);
  });
});

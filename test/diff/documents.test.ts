import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diffApis } from '../../src/diff/diff.js';
import { toVersion } from '../../src/openapi/versions.js';
import { loadSpec } from '../../src/spec-first/load/load-spec.js';
import { readDocument } from '../../src/spec-first/load/read-document.js';
import { ROOT } from '../support/running-program.js';

const root = join(ROOT, 'node_modules/@readme/oas-examples');

const files = ['2.0/json', '3.0/json', '3.1/json'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .map((name) => `${folder}/${name}`),
);

const read = (given) => loadSpec(given, () => {});

describe('the documents of @readme/oas-examples', () => {
  it('are all found', () => expect(files.length).toBeGreaterThan(55));

  it.each(files)('%s has no change against itself, or its 3.0 and 3.2 forms', async (name) => {
    const file = join(root, name);
    const api = await read(file);
    const document = await readDocument(file, () => {});
    for (const form of [file, toVersion(document, '3.0'), toVersion(document, '3.2')]) {
      const other = await read(form);
      expect(diffApis(api, other)).toEqual([]);
      expect(diffApis(other, api)).toEqual([]);
    }
  });

  it('differ where they should', async () => {
    const file = join(root, '3.0/json/petstore.json');
    const edited = JSON.parse(readFileSync(file, 'utf8'));
    delete edited.components.schemas.Category.properties.name;
    const breaks = diffApis(await read(file), await read(edited)).filter(({ level }) => level === 'breaking');
    expect(breaks.map(({ operation, place }) => `${operation} ${place}`)).toEqual([
      'GET /pet/findByStatus response.200.body[].category.name',
      'GET /pet/findByTags response.200.body[].category.name',
      'GET /pet/{petId} response.200.body.category.name',
    ]);
  });
});

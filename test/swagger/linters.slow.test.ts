import { describe, expect, it } from 'vitest';
import { createApp } from '../../examples/events/app.js';
import { openPglite } from '../../examples/events/store/pglite.js';
import { toVersion, VERSIONS } from '../../src/openapi/versions.js';
import { recordingLogger } from '../support/kit.js';
import { libraryApp } from '../support/library-app.js';
import { redoclyErrors, spectralErrors } from '../support/linters.js';
import { documentOf, expectValidDocument } from '../support/openapi.js';
import { runProgram } from '../support/running-program.js';
import { shopApp } from '../support/shop-app.js';

async function served(example) {
  const program = await runProgram(`examples/${example}/main.ts`);
  expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
  return (await fetch(`${program.url}/api-docs/openapi.json`)).json();
}

/** The cluster example serves this app too. */
async function events() {
  const database = await openPglite();
  const { app } = await createApp({ database, logger: recordingLogger().logger });
  await database.close();
  return documentOf(app);
}

describe('in every version, the official schema, Redocly and Spectral find no error in', () => {
  it.each([
    ['the events example', events],
    ['the quick-start example', () => served('quick-start')],
    ['the oapi-only example', () => served('oapi-only')],
    ['the spec-first example', () => served('spec-first')],
    ['twenty routes with nothing written by hand', () => documentOf(shopApp())],
    ['one route of each kind', () => documentOf(libraryApp())],
  ])('%s', async (_name, load) => {
    const whole = await load();
    for (const version of VERSIONS) {
      const document = toVersion(whole, version);
      await expectValidDocument(document, version);
      expect(
        [...(await redoclyErrors(document)), ...(await spectralErrors(document))],
        version,
      ).toEqual([]);
    }
  });

  it('and both do find one where there is one', async () => {
    const document = await documentOf(libraryApp());
    document.paths['/v1/books/{id}'].get.parameters = [];
    expect((await redoclyErrors(document)).join()).toContain('path-parameters-defined');
    expect((await spectralErrors(document)).join()).toContain('path-params');
  });
});

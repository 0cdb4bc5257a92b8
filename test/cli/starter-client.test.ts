import { expect, it } from 'vitest';
import { app } from '../../examples/starter/src/app.js';
import { readRuntimeFile } from '../../src/cli/client.js';
import { writeClient } from '../../src/client/write-client.js';
import { getOpenApiDocument } from '../../src/index.js';
import { loadSpec } from '../../src/spec-first/load/load-spec.js';
import { expectValidDocument } from '../support/openapi.js';

it("the starter's client is what the generator writes today; --update writes it again", async () => {
  const document = getOpenApiDocument(app);
  await expectValidDocument(document);
  const spec = await loadSpec(JSON.parse(JSON.stringify(document)), expect.unreachable);
  await expect(writeClient(spec, readRuntimeFile)).toMatchFileSnapshot(
    '../../examples/starter/client/api.ts',
  );
});

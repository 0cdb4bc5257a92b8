import { readFileSync } from 'node:fs';
import openapiTypescript, { astToString } from 'openapi-typescript';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { expectValidDocument } from '../support/openapi.js';
import { runProgram } from '../support/running-program.js';

const folder = new URL('../../examples/spec-first/', import.meta.url);

describe('the spec-first example', () => {
  it('has types that are current', async () => {
    const generated = astToString(await openapiTypescript(new URL('openapi.yaml', folder)));
    expect(readFileSync(new URL('api.d.ts', folder), 'utf8')).toContain(generated);
  });

  it('serves the file’s operations, a mocked one and a declared one', async () => {
    const program = await runProgram('examples/spec-first/main.ts');
    expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
    const api = request(program.url);
    const key = await expect
      .poll(() => program.output())
      .toMatch('staff key')
      .then(() => /run is (\S+)/.exec(program.output())[1]);
    const fern = { name: 'Fern', light: 'half-shade' };

    await api.post('/plants').send(fern).expect(401);
    await api.post('/plants').set('X-Staff-Key', 'guess').send(fern).expect(401);
    await api
      .post('/plants')
      .set('X-Staff-Key', key)
      .send({ ...fern, supplierPrice: 2 })
      .expect(201, { id: 3, ...fern });
    await api.get('/plants/3').expect({ id: 3, ...fern });
    await api.get('/plants/4').expect(404);
    expect((await api.get('/plants?light=sun,shade')).body.map(({ id }) => id)).toEqual([1, 2]);
    await api.get('/plants?light=dark').expect(400);
    await api.get('/forecast').expect({ frost: false });
    await api.get('/count').expect({ status: 'ok', result: 3 });
    await expectValidDocument((await api.get('/api-docs/openapi.json')).body);
  });
});

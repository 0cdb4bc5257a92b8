import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { expectValidDocument } from '../support/openapi.js';
import { runProgram } from '../support/running-program.js';

async function start() {
  const program = await runProgram('examples/quick-start/main.ts');
  expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
  return { program, api: request(program.url) };
}

describe('the quick-start example', () => {
  it('serves its docs on PORT and HOST, prints their address, and stops on a signal', async () => {
    const { program, api } = await start();
    const { body: document } = await api.get('/api-docs/openapi.json').expect(200);
    await expectValidDocument(document);
    expect(Object.keys(document.paths)).toEqual(['/books', '/books/{id}']);
    expect(await program.stop()).toEqual({ code: 0, signal: null });
    expect(program.output()).toContain(`Docs at ${program.url}/api-docs\n`);
  });

  it('adds, lists, reads and removes books, and refuses bad input', async () => {
    const { api } = await start();
    const emma = { title: 'Emma', author: 'Jane Austen' };
    const { body: added } = await api.post('/books').send(emma).expect(201);
    expect(added).toEqual({
      status: 'ok',
      result: { id: 3, ...emma, addedAt: expect.any(String) },
    });
    await api.get('/books/3').expect(200, added);
    await api.post('/books').send(emma).expect(409);

    const titles = async (query) =>
      (await api.get('/books').query(query).expect(200)).body.result.map(({ title }) => title);
    expect(await titles({ author: 'Jane Austen' })).toEqual(['Persuasion', 'Emma']);
    expect(await titles({ limit: 1 })).toEqual(['Frankenstein']);

    await api.delete('/books/3').expect(204);
    await api.delete('/books/3').expect(404);
    await api.get('/books/3').expect(404);
    const { body: refused } = await api.get('/books/three').expect(400);
    expect(refused.errors).toMatchObject([{ in: 'params', path: 'id' }]);
  });
});

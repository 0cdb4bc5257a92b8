import assert from 'node:assert/strict';
import { mock, test } from 'node:test';
import { testClient } from 'expressive-kit/testing';
import { createClient } from '../client/api.js';
import { app } from '../src/app.js';

process.env.API_TOKEN = 'test-token';
// Keeps the log of requests and refusals out of the report. Warnings and errors still show.
mock.method(console, 'info', () => {});
mock.method(console, 'debug', () => {});

// These clients reach the app with no port, and each reply is checked against its document.
const { fetch } = testClient(app);
const baseUrl = 'http://localhost';
const visitor = createClient({ baseUrl, fetch });
const owner = createClient({ baseUrl, fetch, auth: { token: () => 'test-token' } });
const impostor = createClient({ baseUrl, fetch, auth: { token: () => 'a guess' } });

test('anyone can read a note that the owner wrote', async () => {
  const { data: note } = await owner.createNote({ body: { title: 'Buy milk' } });
  assert.ok(note);
  assert.equal(note.author, 'owner');
  assert.ok(note.createdAt instanceof Date);

  assert.deepEqual((await visitor.getNote({ params: { id: note.id } })).data, note);
  assert.deepEqual((await visitor.listNotes()).data?.at(-1), note);
});

test('writing takes the right token', async () => {
  for (const api of [visitor, impostor]) {
    assert.equal((await api.createNote({ body: { title: 'Spam' } })).error?.status, 401);
    assert.equal((await api.deleteNote({ params: { id: 1 } })).error?.status, 401);
  }
});

test('a note needs a title', async () => {
  const { error } = await owner.createNote({ body: { title: '' } });
  assert.equal(error?.code, 'SCHEMA_VALIDATION_ERROR');
});

test('a deleted note is gone', async () => {
  const { data: note } = await owner.createNote({ body: { title: 'Call Ada' } });
  assert.ok(note);
  const params = { id: note.id };

  assert.equal((await owner.deleteNote({ params })).response.status, 204);
  assert.equal((await visitor.getNote({ params })).error?.code, 'NOT_FOUND');
});

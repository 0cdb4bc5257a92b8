import { describe, expect, it } from 'vitest';
import { fileOf, FORM, serveRoute } from '../support/input-route.js';
import { LIBRARIES } from './libraries.js';
import { described, faultsBy, replyWith } from './reply.js';

const ISO = '2024-05-01T00:00:00.000Z';
const DATE = new Date(ISO);
const ACCOUNT = {
  id: 2n ** 70n,
  debt: 5n,
  opened: DATE,
  owners: [{ name: 'Ann' }],
  partner: { name: 'Bo' },
};
const ON_WIRE = { ...ACCOUNT, id: `${ACCOUNT.id}`, debt: '5', opened: ISO };
const withSecrets = (account) => ({
  ...account,
  secret: 1,
  owners: [{ name: 'Ann', secret: 1 }],
  partner: { name: 'Bo', secret: 1 },
});

describe.each(LIBRARIES)('%s', (_name, schemas) => {
  describe('as input', () => {
    it('converts a path, headers and cookies', async () => {
      const { Id } = schemas;
      const { send } = await serveRoute({ path: '/:id', params: Id, headers: Id, cookies: Id });
      const { params, headers, cookies } = await send('/1', {
        headers: { ID: '2', cookie: 'id=3' },
      });
      expect([params, headers, cookies]).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
    });

    it('converts a query', async () => {
      const { send } = await serveRoute({ query: schemas.Search });
      expect((await send('?active=&other=1')).query).toEqual({ page: 1 });
      const { query } = await send(
        `?page=2&active=false&ids=7&sort=asc&range[since]=${ISO}&size=5`,
      );
      expect(query).toEqual({
        page: 2,
        active: false,
        ids: [7],
        sort: 'asc',
        range: { since: DATE },
        size: 5,
      });
      expect((await send('?size=all')).query.size).toBe('all');
    });

    it('lists each problem with its place', async () => {
      const { send } = await serveRoute({ query: schemas.Search });
      const { places, errors } = await send('?active=maybe&ids=1&ids=x&range[since]=never');
      expect(places.sort()).toEqual(['query active', 'query ids.1', 'query range.since']);
      for (const { message, code } of errors) expect(`${code}: ${message}`).toMatch(/^\w+: \S+/);
    });

    it('reads dates and bigints from JSON, fills defaults and drops unknown fields', async () => {
      const { json } = await serveRoute({ body: schemas.Account });
      expect((await json(withSecrets(ON_WIRE))).body).toEqual({ ...ACCOUNT, role: 'user' });
      expect((await json({ ...ON_WIRE, id: 1.5 })).places).toEqual(['body id']);
    });

    it.each([
      ['Shape', 'kind=disc&size=1', { kind: 'disc', size: 1 }],
      ['Shape', 'kind=label&size=1', { kind: 'label', size: '1' }],
      [
        'Collections',
        `pair=1&pair=true&byName[a]=${ISO}`,
        { pair: [1, true], byName: { a: DATE } },
      ],
      ['Both', `a=1&b=${ISO}`, { a: 1, b: DATE }],
      [
        'Tree',
        `at=${ISO}&kids[0][at]=${ISO}&kids[0][kids]=[]`,
        { at: DATE, kids: [{ at: DATE, kids: [] }] },
      ],
      ['Loose', 'id=1&more=2', { id: 1, more: '2' }],
      ['Version', 'v=1', { v: 1n }],
      ['Transformed', 'text=abc', { text: 3 }],
    ])('reads %s from the form %s', async (name, text, value) => {
      const { form } = await serveRoute({ body: schemas[name], bodyTypes: [FORM] });
      expect((await form(text)).body).toEqual(value);
    });

    it('refuses unknown fields when it is strict', async () => {
      const { json } = await serveRoute({ body: schemas.Strict });
      expect((await json({ id: 1 })).status).toBe(200);
      expect((await json({ id: 1, more: 2 })).status).toBe(400);
    });

    it('needs a body unless it is optional', async () => {
      expect((await (await serveRoute({ body: schemas.Id })).send()).status).toBe(400);
      expect((await (await serveRoute({ body: schemas.Optional })).send()).status).toBe(200);
    });

    it('runs its refinements', async () => {
      const { json } = await serveRoute({ body: schemas.Unique });
      expect((await json({ name: 'free' })).body).toEqual({ name: 'free' });
      expect((await json({ name: 'taken' })).places).toEqual(['body name']);
    });

    it('takes an upload', async () => {
      const { upload } = await serveRoute({ body: schemas.Upload });
      const { body } = await upload(['file', fileOf(3)], ['count', '2']);
      expect([body.file instanceof File, body.file.size, body.count]).toEqual([true, 3, 2]);
    });

    it('answers a mass of faults with the first 100', async () => {
      const { json } = await serveRoute({ body: schemas.Account });
      expect((await json({ ...ON_WIRE, owners: Array(50_000).fill({}) })).places).toHaveLength(100);
    });
  });

  describe('as a response', () => {
    it('strips at every depth, and sends dates and bigints as strings', async () => {
      const value = withSecrets({ ...ACCOUNT, role: 'admin' });
      expect((await replyWith(schemas.Account, value)).result).toEqual({
        ...ON_WIRE,
        role: 'admin',
      });
      expect(value.secret).toBe(1);
    });

    it.each([
      ['Shape', { kind: 'disc', size: 1 }, { kind: 'disc', size: 1 }],
      ['Both', { a: 1, b: DATE }, { a: 1, b: ISO }],
      [
        'Collections',
        { pair: [1, true], byName: { a: DATE } },
        { pair: [1, true], byName: { a: ISO } },
      ],
      [
        'Tree',
        { at: DATE, kids: [{ at: DATE, kids: [], secret: 1 }] },
        { at: ISO, kids: [{ at: ISO, kids: [] }] },
      ],
      ['Optional', { id: 1 }, { id: 1 }],
      ['Loose', { id: 1 }, { id: 1, secret: 1 }],
    ])('sends of %s what it lists or allows', async (name, value, sent) => {
      expect((await replyWith(schemas[name], { ...value, secret: 1 })).result).toEqual(sent);
    });

    it('strips an instance of a class, and ignores its toJSON', async () => {
      class Row {
        secret = 1;
        get id() {
          return 1;
        }
        toJSON() {
          return { secret: 1 };
        }
      }
      expect((await replyWith(schemas.Id, new Row())).result).toEqual({ id: 1 });
    });

    it('makes a mismatch a 500 whose log names the field', async () => {
      const { status, log } = await replyWith(schemas.Id, { id: '1' });
      expect([status, log]).toEqual([500, expect.stringContaining('result.id')]);
    });

    it('refuses a one-way transform at startup', async () => {
      await expect(described({ response: schemas.Transformed })).rejects.toThrow(
        '[RESPONSE_TRANSFORM]',
      );
    });
  });

  describe('in the document', () => {
    it('becomes parameters', async () => {
      const { parameters } = await described({ query: schemas.Search, headers: schemas.Id });
      expect(Object.fromEntries(parameters.map((one) => [one.name, one]))).toMatchObject({
        page: { in: 'query', required: false, schema: { type: 'integer', default: 1 } },
        active: { schema: { type: 'boolean' } },
        ids: { schema: { type: 'array', items: { type: 'integer' } } },
        range: { style: 'deepObject', schema: { properties: { since: { format: 'date-time' } } } },
        id: { in: 'header', required: true },
      });
    });

    it('shows what crosses the wire in each direction', async () => {
      const { Account } = schemas;
      const { document, body, result } = await described({ body: Account, response: Account });
      expect(faultsBy(document, body, withSecrets(ON_WIRE))).toEqual([]);
      for (const wrong of [{ id: 1 }, { debt: 1 }, { opened: 'May' }, { owners: [{}] }])
        expect(faultsBy(document, body, { ...ON_WIRE, ...wrong })).not.toEqual([]);
      expect(body.required).not.toContain('role');
      expect(result.required).toContain('role');
    });

    it('leaves a computed default out', async () => {
      expect((await described({ body: schemas.Stamped })).body.properties.at).toEqual({
        type: 'number',
      });
    });

    it('keeps recursion in the components, with nothing stray', async () => {
      const { document, body } = await described({ body: schemas.Tree, response: schemas.Tree });
      expect(faultsBy(document, body, { at: ISO, kids: [{ at: 1, kids: [] }] })).not.toEqual([]);
      expect(JSON.stringify(document)).not.toMatch(
        /"(\$schema|\$id|\$defs|definitions|x-expressive\S*)"/,
      );
    });

    it('shows an upload as multipart, and whether a body is required', async () => {
      const { requestBody, body } = await described({ body: schemas.Upload });
      expect([Object.keys(requestBody.content), requestBody.required]).toEqual([
        ['multipart/form-data'],
        true,
      ]);
      expect(body.properties.file).toEqual({ type: 'string', format: 'binary' });
      expect((await described({ body: schemas.Optional })).requestBody.required).toBe(false);
    });

    it('cannot hold a Set, and says so at startup', async () => {
      await expect(described({ body: schemas.WithSet })).rejects.toThrow(
        /SCHEMA_INVALID.*POST \/.*no JSON form/,
      );
    });
  });
});

import { Type as OlderType } from '@sinclair/typebox';
import { Schema as S } from 'effect';
import Type from 'typebox';
import Value from 'typebox/value';
import { describe, expect, it } from 'vitest';
import { serveRoute } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';

const ISO = '2024-03-05T10:00:00.000Z';
const standard = (schema) => S.toStandardJSONSchemaV1(S.toStandardSchemaV1(schema));

async function echo(schema, sent) {
  const kit = createKit();
  let seen;
  kit.addRoute({ method: 'post', path: '/', body: schema, response: schema }, (req) => {
    seen = req.body;
    return { ...req.body, secret: 1 };
  });
  const app = kit.build();
  const headers = { 'content-type': 'application/json' };
  const body = JSON.stringify({ ...sent, extra: 1 });
  const reply: any = await (
    await fetch(await listen(app), { method: 'POST', headers, body })
  ).json();
  return { seen, result: reply.result ?? reply.message, document: await documentOf(app) };
}

function refusalOf(route) {
  try {
    createKit().addRoute({ method: 'post', path: '/', ...route }, () => 1);
  } catch (error) {
    return (error as Error).message;
  }
}

describe('Effect', () => {
  it('takes and sends dates and bigints, wherever they stand', async () => {
    const schema = S.Struct({
      at: S.Date,
      decoded: S.DateFromString,
      maybe: S.optional(S.NullOr(S.Date)),
      list: S.Array(S.Union([S.Literal('never'), S.Number, S.Date])),
      pair: S.Tuple([S.String, S.BigInt]),
      byName: S.Record(S.String, S.Date),
    });
    const wire = {
      at: ISO,
      decoded: ISO,
      maybe: ISO,
      list: [ISO, 1],
      pair: [ISO, '5'],
      byName: { a: ISO },
    };
    const at = new Date(ISO);
    const { seen, result } = await echo(standard(schema), wire);
    expect(seen).toEqual({
      at,
      decoded: at,
      maybe: at,
      list: [at, 1],
      pair: [ISO, 5n],
      byName: { a: at },
    });
    expect(result).toEqual(wire);
  });

  it('takes a file, and converts text', async () => {
    const { upload } = await serveRoute({ body: standard(S.Struct({ file: S.File, at: S.Date })) });
    const { body } = await upload(['file', new File(['a'], 'a.txt')], ['at', ISO]);
    expect([body.file.name, body.at]).toEqual(['a.txt', new Date(ISO)]);
  });

  it("keeps a schema's identifier as its name, and makes none from Effect's own", async () => {
    const Person = S.Struct({ born: S.Date }).annotate({ identifier: 'Person' });
    const named = await echo(standard(Person), { born: ISO });
    expect(named.result).toEqual({ born: ISO });
    expect(named.document.components.schemas.Person.properties.born.format).toBe('date-time');
    expect(JSON.stringify(named.document)).not.toContain('Recursive_');

    const Tree = S.Struct({ at: S.Date, children: S.Array(S.suspend(() => Tree)) });
    const tree = { at: ISO, children: [{ at: ISO, children: [] }] };
    const unnamed = await echo(standard(Tree), tree);
    expect(unnamed.result).toEqual(tree);
    expect(JSON.stringify(unnamed.document)).toContain('Recursive_');
  });

  it('names the way for what cannot work', async () => {
    for (const body of [S.Struct({}), S.toStandardSchemaV1(S.Struct({}))])
      expect(refusalOf({ body })).toContain('Schema.toStandardJSONSchemaV1(');
    expect(refusalOf({ body: standard(S.Struct({ at: S.DateTimeUtc })) })).toContain(
      'Schema.DateTimeUtcFromString',
    );
    const { result } = await echo(standard(S.Struct({ at: S.DateTimeUtcFromString })), { at: ISO });
    expect(result).toEqual({ at: ISO });
  });
});

describe('TypeBox', () => {
  it('is refused with a wrapper that works, and strips', async () => {
    const User = Type.Object({ name: Type.String() });
    const message = refusalOf({ body: User })!;
    expect(refusalOf({ response: OlderType.Object({}) })).toContain('TypeBox');
    const wrap = new Function('Value', `return ${/\(T\) =>.*\)/.exec(message)![0]}`)(Value);
    const { seen, result } = await echo(wrap(User), { name: 'Ada' });
    expect([seen, result]).toEqual([{ name: 'Ada' }, { name: 'Ada' }]);
    expect((await echo(wrap(User), { name: 1 })).result).toContain('must be string');
  });
});

import { createRequire } from 'node:module';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { DataTypes, Sequelize } from 'sequelize';
import { afterAll, describe, expect, it } from 'vitest';
import { answerOf } from '../support/failing-app.js';
import { startPostgres } from './examples/servers.js';

const require = createRequire(import.meta.url);

/** The client that `prisma generate` would write. That command downloads an engine, so it is not used. */
function prismaClient(url) {
  const runtime = '@prisma/client/runtime';
  const compiler = `${runtime}/query_compiler_bg.postgresql`;
  const field = (name, type) => ({ name, kind: 'scalar', type });
  const fields = [field('id', 'Int'), field('email', 'String'), field('version', 'Int')];
  const Client = require(`${runtime}/client.js`).getPrismaClient({
    inlineSchema: `
      datasource db {
        provider = "postgresql"
        url = "${url}"
      }
      model private {
        id Int @id @default(autoincrement())
        email String @unique
        version Int @default(0)
      }`,
    runtimeDataModel: { models: { private: { fields, dbName: null } }, enums: {}, types: {} },
    generator: { config: { engineType: 'client' }, previewFeatures: [] },
    activeProvider: 'postgresql',
    clientVersion: require('@prisma/client/package.json').version,
    datasourceNames: ['db'],
    inlineDatasources: { db: { url: { value: url } } },
    relativePath: '',
    dirname: import.meta.dirname,
    compilerWasm: {
      getRuntime: async () => require(`${compiler}.js`),
      getQueryCompilerWasmModule: async () =>
        new WebAssembly.Module(Buffer.from(require(`${compiler}.wasm-base64.js`).wasm, 'base64')),
    },
  });
  return new Client({ adapter: new PrismaPg({ connectionString: url }) });
}

const { url, remove } = await startPostgres();
const pool = new pg.Pool({ connectionString: url });
const sequelize = new Sequelize(url, { logging: false });
const prisma = prismaClient(url);
afterAll(() => Promise.all([pool.end(), sequelize.close(), prisma.$disconnect()]).finally(remove));

const email = 'secret@example.com';
const insert = `insert into private (email) values ('${email}')`;
await pool.query(
  `create table private (id serial primary key, email text unique, version int default 0); ${insert}`,
);
const Member = sequelize.define(
  'Member',
  { email: DataTypes.TEXT },
  { tableName: 'private', timestamps: false, version: true },
);

async function saveStale() {
  const [first, second] = await Promise.all([Member.findByPk(1), Member.findByPk(1)]);
  await first.increment('version');
  await second.update({ email: 'other@example.com' });
}

describe.each([
  [
    'DUPLICATE_ENTRY',
    409,
    [
      () => pool.query(insert),
      () => Member.create({ email }),
      () => Member.bulkCreate([{ email }]),
      () => sequelize.query(insert),
      () => prisma.private.create({ data: { email } }),
      () => prisma.private.createMany({ data: [{ email }] }),
      () => prisma.$transaction((tx) => tx.private.create({ data: { email } })),
      () => prisma.$executeRawUnsafe(insert),
    ],
  ],
  [
    'NOT_FOUND',
    404,
    [
      () => Member.findByPk(99, { rejectOnEmpty: true }),
      () => prisma.private.findUniqueOrThrow({ where: { id: 99 } }),
      () => prisma.private.delete({ where: { id: 99 } }),
    ],
  ],
  ['CONFLICT', 409, [saveStale]],
  [
    'INTERNAL_ERROR',
    500,
    [
      () => pool.query('select nope from private'),
      () => sequelize.query('select nope from private'),
      () => prisma.$queryRawUnsafe('select nope from private'),
    ],
  ],
])('%s, from PostgreSQL', (code, status, handlers) => {
  it.each(handlers)('answers %s, and tells nothing of the table', async (handler) => {
    const { res, alerts } = await answerOf(handler);
    expect([res.status, res.body.errorCode]).toEqual([status, code]);
    expect(res.text).not.toMatch(/secret|private/);
    expect(alerts).toHaveLength(status === 500 ? 1 : 0);
  });
});

// Do writing a client and type-checking it grow in step with the operations? In CPU time.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { bootstrap, getOpenApiDocument, NotFoundError } from 'expressive-kit';
import ts from 'typescript';
import * as z from 'zod';
import { readRuntimeFile } from '../src/cli/client.js';
import { writeClient } from '../src/client/write-client.js';
import { loadSpec } from '../src/spec-first/load/load-spec.js';

const SIZES = [100, 1000];
const TARGET = 12;
const ROUNDS = 5;
const OPTIONS = { strict: true, noEmit: true, types: [], target: ts.ScriptTarget.ES2022 };

/** No two operations share a schema or a field name, so nothing can be reused between them. */
function documentOf(count: number) {
  const { expressiveRouter, expressiveServer } = bootstrap({ logger: console });
  const { router, addRoute } = expressiveRouter();
  for (let n = 0; n < count; n++) {
    const owners = z.array(z.object({ [`name${n}`]: z.string(), since: z.date() }));
    const route = {
      method: 'put',
      path: `/things${n}/:id`,
      params: z.object({ id: z.int() }),
      query: z.object({ [`draft${n}`]: z.boolean().default(false) }),
      body: z.object({ [`title${n}`]: z.string() }),
      response: z.object({ id: z.bigint(), owners }).meta({ id: `Thing${count}x${n}` }),
      errors: [NotFoundError],
    } as const;
    addRoute(route, () => ({ id: 1n, owners: [] }));
  }
  return getOpenApiDocument(expressiveServer().withRoutes(router).build());
}

const callOf = (n: number) => `
export async function call${n}(api: Client) {
  const { data, error } = await api.putThings${n}ById({ params: { id: 1 }, body: { title${n}: '' } });
  return error ? error.code === 'NOT_FOUND' : data.owners[0].since.getTime();
}`;

async function leastCpuMs(work: () => unknown) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(start);
    times.push((user + system) / 1000);
  }
  return Math.min(...times);
}

const host = ts.createCompilerHost(OPTIONS);
const { getSourceFile } = host;
const libraries = new Map<string, ts.SourceFile | undefined>();

function typeCheck(text: string) {
  // The standard library is parsed once, so that its fixed cost does not flatter the ratio.
  host.getSourceFile = (name, version) => {
    if (name === 'api.ts') return ts.createSourceFile(name, text, version);
    if (!libraries.has(name)) libraries.set(name, getSourceFile(name, version));
    return libraries.get(name);
  };
  const program = ts.createProgram(['api.ts'], OPTIONS, host);
  const errors = program.getSemanticDiagnostics(program.getSourceFile('api.ts'));
  if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors.slice(0, 3), host));
  return program.getInstantiationCount();
}

const rows = [];
for (const count of SIZES.toReversed()) {
  const document = documentOf(count);
  const write = async () => writeClient(await loadSpec(document, console.warn), readRuntimeFile);
  const text = (await write()) + Array.from({ length: count }, (_, n) => callOf(n)).join('');
  rows.unshift({
    operations: count,
    'writing, ms': await leastCpuMs(write),
    'type-checking, ms': await leastCpuMs(() => typeCheck(text)),
    instantiations: typeCheck(text),
  });
}
console.table(rows);

for (const name of ['writing, ms', 'type-checking, ms', 'instantiations'] as const) {
  const ratio = rows[1]![name] / rows[0]![name];
  const verdict = ratio <= TARGET ? 'met' : 'MISSED';
  console.log(`${name}: ratio ${ratio.toFixed(1)}, target at most ${TARGET}: ${verdict}`);
  if (ratio > TARGET) process.exitCode = 1;
}

const CORE = { call: 'connect' };
const WHOLE = { ...CORE, 'write-multipart': 'writeMultipart', 'follow-events': 'followEvents' };
for (const parts of [CORE, WHOLE]) {
  const contents = Object.entries(parts)
    .map(([file, name]) => `export { ${name} } from './${file}.js';`)
    .join('');
  const stdin = { contents, resolveDir: 'src/client/runtime' };
  const built = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  const bytes = gzipSync(built.outputFiles[0]!.contents, { level: 9 }).length;
  console.log(`${Object.keys(parts).join(' + ')}: ${bytes} bytes, minified and gzipped`);
}

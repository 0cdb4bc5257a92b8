// Does the compiler's work grow in step with the routes? It is counted, not timed.
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const TARGET = 11;
const SIZES = [50, 500];
const FILE = fileURLToPath(new URL('generated-routes.ts', import.meta.url));

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  types: ['node'],
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
};

const SETUP = `
import type { RequestHandler } from 'express';
import { bootstrap, NotFoundError, SWG } from 'expressive-kit';
import * as z from 'zod';

declare const audit: RequestHandler;
declare const verify: (token: string) => Promise<{ id: number; roles: string[] } | null>;
const scheme = SWG.securitySchemes.BearerAuth();
const { expressiveRouter, defineDependency } = bootstrap({
  logger: console,
  security: { bearer: { scheme, verify, scopes: (caller) => caller.roles } },
});
const { addRoute } = expressiveRouter();
const tx = defineDependency({}, async function* () { yield { open: true }; });
`;

/** No two routes share a schema or a field name, so the compiler can reuse nothing between them. */
const route = (n) => `
const caller${n} = defineDependency({ security: ['bearer'] }, (req) => ({ who${n}: req.auth.id }));
const thing${n} = defineDependency(
  { params: z.object({ id${n}: z.int() }), needs: { caller: caller${n}, tx }, errors: [NotFoundError] },
  async (req) => ({ key${n}: req.params.id${n} + req.deps.caller.who${n} }),
);
addRoute(
  {
    method: 'put',
    path: '/things${n}/:id${n}',
    security: [{ bearer: ['write${n}'] }],
    params: z.object({ id${n}: z.int() }),
    query: z.object({ draft${n}: z.boolean().default(false) }),
    body: z.object({ name${n}: z.string(), tags: z.array(z.string()) }),
    response: z.object({
      id${n}: z.int(),
      state: z.enum(['draft', 'live${n}']),
      owners: z.array(z.object({ id: z.int(), name${n}: z.string() })),
    }),
    errors: [NotFoundError],
    needs: { caller: caller${n}, thing: thing${n}, tx },
    oapi: { summary: 'Replace thing ${n}' },
  },
  audit,
  async (req) => ({
    id${n}: req.params.id${n} + req.deps.thing.key${n},
    state: req.query.draft${n} ? 'draft' : 'live${n}',
    owners: [{ id: req.auth.id, name${n}: req.body.name${n} }],
  }),
);`;

function instantiationsFor(count) {
  const text = SETUP + Array.from({ length: count }, (_, n) => route(n)).join('');
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (name) => (name === FILE ? text : ts.sys.readFile(name));
  const program = ts.createProgram([FILE], OPTIONS, host);
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(FILE));
  if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors.slice(0, 3), host));
  return program.getInstantiationCount();
}

const [few, many] = SIZES.map(instantiationsFor);
const ratio = many / few;
const each = Math.round((many - few) / (SIZES[1] - SIZES[0]));
console.log(`TypeScript ${ts.version}`);
console.log(`${SIZES[0]} routes: ${few} instantiations`);
console.log(`${SIZES[1]} routes: ${many} instantiations, ${each} for each further route`);
console.log(
  `Ratio ${ratio.toFixed(2)}, target at most ${TARGET}: ${ratio <= TARGET ? 'met' : 'MISSED'}`,
);
process.exitCode = ratio <= TARGET ? 0 : 1;

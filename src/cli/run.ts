import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { VERSIONS, type Version } from '../openapi/versions.js';
import { suggest } from '../startup/check-options.js';
import { runClient } from './client.js';
import { runDiff } from './diff.js';
import { runMock } from './mock.js';
import { runNew } from './new/new.js';
import { runSpec } from './spec.js';
import { UsageError, type Terminal } from './terminal.js';

const HELP = `Usage:
  expressive new <folder>
      Makes a small project with routes, tests and a client. It overwrites
      nothing.

  expressive spec <module> [--out <file>] [--check]
      Writes the OpenAPI document of the app that a JavaScript or TypeScript
      module exports, by default or as "app".
      --out <file>  a .json, .yaml or .yml file, in place of standard output
      --check       writes nothing, and fails if the file is out of date
                    (default file: openapi.json)

  expressive client <module|file> [--out <file>] [--check]
      Writes a typed client of an app or an OpenAPI file: one TypeScript file
      that imports nothing.
      --out <file>  a .ts file, in place of standard output
      --check       writes nothing, and fails if the file is out of date
                    (default file: api.ts)

  expressive diff <old> <new> [--format text|markdown|json]
      Lists the changes between two APIs, each a module or an OpenAPI file.
      Exits 1 if a client of the old one could fail against the new one, and
      2 if a side cannot be read.

  expressive mock <file> [--port <number>] [--watch]
      Serves an OpenAPI or Swagger file as a validating mock, with Swagger UI.
      --port <number>  default: PORT, or 3000
      --watch          reloads when the file, or one that it refers to, changes

  --openapi 3.0|3.1|3.2
      The version of the document that is made of a module, or that the mock
      serves. Default: the app's own, or 3.1.

  -h, --help     -v, --version

Exit codes: 0 done; 1 failed, or out of date; 2 wrong usage.
`;

const OPTIONS = {
  out: { type: 'string' },
  check: { type: 'boolean' },
  format: { type: 'string' },
  openapi: { type: 'string' },
  port: { type: 'string' },
  watch: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];
type Values = Parsed & { openapi?: Version };

interface Command {
  /** How many arguments it takes, and that in words. */
  takes: [number, string];
  options: string[];
  /** It may give an exit code. */
  run(targets: string[], values: Values, terminal: Terminal): Promise<number | void>;
}

const COMMANDS = new Map<string, Command>(
  Object.entries({
    new: {
      takes: [1, 'one folder'],
      options: [],
      run: async ([folder], _values, terminal) => runNew(folder!, terminal),
    },
    spec: {
      takes: [1, 'one module'],
      options: ['out', 'check', 'openapi'],
      run: ([module], values, terminal) => runSpec(module!, values, terminal),
    },
    client: {
      takes: [1, 'one module or file'],
      options: ['out', 'check', 'openapi'],
      run: ([target], values, terminal) => runClient(target!, values, terminal),
    },
    diff: {
      takes: [2, 'two modules or files, the old one first'],
      options: ['format', 'openapi'],
      run: runDiff,
    },
    mock: {
      takes: [1, 'one file'],
      options: ['port', 'watch', 'openapi'],
      run: ([file], values, terminal) => runMock(file!, values, terminal),
    },
  } satisfies Record<string, Command>),
);

async function dispatch(args: string[], terminal: Terminal): Promise<number | void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [name, ...targets] = positionals;
  if (values.help) return terminal.out(HELP);
  if (values.version)
    return terminal.out(
      `${createRequire(import.meta.url)('expressive-kit/package.json').version}\n`,
    );

  if (name === undefined) throw new UsageError('Name a command: new, spec, client, diff or mock.');
  const command = COMMANDS.get(name);
  if (!command)
    throw new UsageError(`There is no command "${name}". ${suggest(name, [...COMMANDS.keys()])}`);
  const [count, words] = command.takes;
  if (targets.length !== count) throw new UsageError(`${name} takes ${words}.`);
  const foreign = Object.keys(values).find((option) => !command.options.includes(option));
  if (foreign) throw new UsageError(`${name} has no option --${foreign}.`);
  if (!VERSIONS.includes((values.openapi ?? '3.1') as Version))
    throw new UsageError('--openapi takes 3.0, 3.1 or 3.2.');
  return command.run(targets, values as Values, terminal);
}

/** Runs the `expressive` command, and gives its exit code. A failure is one message, with no stack. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  try {
    const code = await dispatch(args, terminal);
    return typeof code === 'number' ? code : 0;
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const isUsage = error instanceof UsageError || `${code}`.startsWith('ERR_PARSE_ARGS');
    terminal.err(
      `expressive: ${message}\n${isUsage ? 'See expressive --help for its usage.\n' : ''}`,
    );
    return isUsage ? 2 : 1;
  }
}

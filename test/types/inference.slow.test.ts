import path from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';

const folder = path.join(import.meta.dirname, 'programs');
const { config } = ts.readConfigFile(path.join(folder, 'tsconfig.json'), ts.sys.readFile);
const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, folder);

const MISTAKES = [
  [
    'a wrong result field',
    `addRoute({ method: 'get', path: '/', response: Id }, async () => ({ id: 'one' }));`,
    /property 'id'[^]*'string' is not assignable to type 'number'/,
  ],
  [
    'a missing result field',
    `addRoute({ method: 'get', path: '/', response: Book }, () => ({ id: 1, state: 'draft', authors: [] }));`,
    /'addedAt' is missing/,
  ],
  [
    'a misspelt input field',
    `addRoute({ method: 'get', path: '/:id', params: Id }, (req) => req.params.isbn);`,
    /^Property 'isbn' does not exist on type '\{ id: number; \}'\.$/,
  ],
  [
    'a misspelt route key',
    `addRoute({ method: 'get', path: '/', securty: [] }, () => 1);`,
    /UnknownKey<"securty">/,
  ],
  [
    'an unknown scheme',
    `addRoute({ method: 'get', path: '/', security: ['baerer'] }, () => 1);`,
    /UnknownScheme<"baerer">/,
  ],
] as const;

const MISSPELT = [
  `response: Named }, () => ({ id: 1, nmae: 'a' })`,
  `response: Named }, async () => ({ id: 1, nmae: 'a' })`,
  `response: Named }, (_req, _res, next) => next(), async (req) => { return { id: 1, nmae: req.path }; }`,
  `response: Named.array() }, async (req) => { return [{ id: 1, nmae: req.path }]; }`,
  `response: Named }, async (req) => { return new ApiResponse({ id: 1, nmae: req.path }); }`,
  `response: Named }, (req, res) => res.json({ id: 1, nmae: req.path })`,
].map((rest) => `addRoute({ method: 'get', path: '/', ${rest});`);

const mistakeFile = (at: number) => path.join(folder, `mistake-${at}.ts`);
let program: ts.Program;

function errorsIn(file: string) {
  const source = program.getSourceFile(file);
  return [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ].map(({ start, messageText }) => ({
    line: source.getLineAndCharacterOfPosition(start).line + 1,
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
}

beforeAll(() => {
  const texts = new Map(
    [...MISTAKES.map(([, code]) => code), ...MISSPELT].map((code, at) => [
      mistakeFile(at),
      `import { ApiResponse } from 'expressive-kit'; import { addRoute, Book, Id, Named } from './setup.js';\n${code}`,
    ]),
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => texts.get(file) ?? ts.sys.readFile(file);
  program = ts.createProgram([...fileNames, ...texts.keys()], options, host);
});

describe('programs with no annotation or cast compile, and their marked mistakes do not', () => {
  it.each(fileNames.map((file) => [path.basename(file), file]))('%s', (_name, file) => {
    expect(errorsIn(file)).toEqual([]);
  });
});

it.each(MISSPELT.map((code, at) => [code, MISTAKES.length + at]))(
  'a misspelt result field is told in a few lines: %s',
  (_code, at) => {
    const [{ message }, ...others] = errorsIn(mistakeFile(at as number));
    expect(others).toEqual([]);
    expect(message.split('\n').length).toBeLessThanOrEqual(6);
    expect(message.split('\n').at(-1)).toMatch(/'(name|nmae)'/);
    expect(message).not.toMatch(/Uint8Array|unref/);
  },
);

describe('a mistake gives one error, which names it', () => {
  it.each(MISTAKES.map(([name, , pattern], at) => [name, pattern, at]))(
    '%s',
    (_name, pattern, at) => {
      const errors = errorsIn(mistakeFile(at as number));
      expect(errors).toEqual([{ line: 2, message: expect.stringMatching(pattern as RegExp) }]);
      expect(errors[0].message).not.toContain('overload');
    },
  );
});

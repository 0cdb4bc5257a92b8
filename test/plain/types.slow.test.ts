import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

it('types each helper with no cast, and keeps the types of declared routes', () => {
  const file = pathOf('typed-usage.ts');
  const { config } = ts.readConfigFile(pathOf('../../tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, pathOf('../..'));
  const program = ts.createProgram([file], options);
  const problems = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost(options))).toBe('');
}, 120_000);

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as root from 'expressive-kit';
import * as plain from 'expressive-kit/plain';
import * as testing from 'expressive-kit/testing';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/running-program.js';

/** Types leave no trace at run time, so they are read from the entry point's source. */
function typesOf(file: string): string[] {
  const text = readFileSync(join(ROOT, 'src', file), 'utf8');
  return ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest)
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ isTypeOnly, exportClause }: any) =>
      exportClause.elements.filter((element) => isTypeOnly || element.isTypeOnly),
    )
    .map(({ name }) => name.text)
    .sort();
}

// A released name must keep working, so a list here only ever grows.
describe('the public names', () => {
  it('of expressive-kit', () => {
    expect({ values: Object.keys(root).sort(), types: typesOf('index.ts') }).toMatchSnapshot();
  });

  it('of expressive-kit/plain', () => {
    const types = typesOf('plain/index.ts');
    expect({ values: Object.keys(plain).sort(), types }).toMatchSnapshot();
  });

  it('of expressive-kit/testing', () => {
    const types = typesOf('testing/index.ts');
    expect({ values: Object.keys(testing).sort(), types }).toMatchSnapshot();
  });
});

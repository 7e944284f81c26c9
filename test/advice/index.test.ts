import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../support/process.js';

const file = `${ROOT}/dist/advice/index.d.ts`;
const program = ts.createProgram([file], {
  types: [],
  noLib: true,
  module: ts.ModuleKind.NodeNext,
});
const checker = program.getTypeChecker();
const exported = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
  .map((symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  );

test('each export has a comment that an editor shows', () => {
  const bare = exported.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test.each(['errorHandling', 'advice', 'controller', 'Fault', 'StatusError', 'validate'])(
  'the comment of %s has an example',
  (wanted) => {
    const tags = exported.find(({ name }) => name === wanted).getJsDocTags(checker);
    expect(tags.map(({ name }) => name)).toContain('example');
  },
);

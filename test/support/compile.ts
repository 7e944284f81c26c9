import ts from 'typescript';

/** What the strict compiler has to say about a file. With `noEmit: false`, it also compiles it. */
export function typeErrorsIn(file, options = {}) {
  const program = ts.createProgram([file], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
    lib: ['lib.es2023.d.ts'],
    ...options,
  });
  program.emit();
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

// Writes faultline-advice-<version>.tgz: src/advice as a package of its own.
import { execFileSync, execSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { dependencyFile, packageFile, version } from '../src/process/package-files.js';

const DEPENDENCIES = ['content-type', 'escape-html'];

/** The pages of docs/ that the package carries, and their names in it. */
const DOCUMENTS = new Map([
  ['kernel.md', 'README.md'],
  ['kernel-reference.md', 'kernel-reference.md'],
  ['resolution.md', 'resolution.md'],
  ['spring.md', 'spring.md'],
]);

/** A link to a file that the package lacks becomes plain text. */
function withLinksInsidePackage(markdown: string): string {
  const link = /\[([^\]]+)\]\((?!http|#)([^)#]+)(#[^)]*)?\)/g;
  return markdown.replace(link, (_all, text: string, file: string, anchor?: string) => {
    const name = DOCUMENTS.get(file);
    return name ? `[${text}](${name}${anchor ?? ''})` : text;
  });
}

const { dependencies, engines } = JSON.parse(
  fs.readFileSync(packageFile('package.json'), 'utf8'),
) as {
  dependencies: Record<string, string>;
  engines: object;
};

const manifest = {
  name: 'faultline-advice',
  version,
  description: "Typed, scoped and ordered error handlers for Express, after Spring MVC's.",
  type: 'commonjs',
  engines,
  main: './lib/index.js',
  types: './lib/index.d.ts',
  exports: {
    '.': { import: './index.mjs', default: './lib/index.js' },
    './package.json': './package.json',
  },
  dependencies: Object.fromEntries(DEPENDENCIES.map((name) => [name, dependencies[name]])),
  peerDependencies: { express: '^4.18 || ^5', '@types/express': '^4.17 || ^5' },
  peerDependenciesMeta: { '@types/express': { optional: true } },
};

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-advice-'));
try {
  const compile = [
    '--project',
    packageFile('tsconfig.advice.json'),
    '--outDir',
    path.join(folder, 'lib'),
  ];
  execFileSync(process.execPath, [dependencyFile('typescript/bin/tsc'), ...compile], {
    stdio: 'inherit',
  });
  // One copy of the code serves both kinds of module, so `instanceof` holds between them.
  for (const name of ['index.mjs', 'index.d.mts']) {
    fs.writeFileSync(path.join(folder, name), "export * from './lib/index.js';\n");
  }
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest, null, 2));
  for (const [source, name] of DOCUMENTS) {
    const text = fs.readFileSync(packageFile(`docs/${source}`), 'utf8');
    fs.writeFileSync(path.join(folder, name), withLinksInsidePackage(text));
  }
  execSync(`npm pack --loglevel=error "${folder}"`, { cwd: packageFile(''), stdio: 'inherit' });
} finally {
  fs.rmSync(folder, { recursive: true });
}

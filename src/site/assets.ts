import { readdirSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { controller, RouteNotFound, type Controller } from '../advice/index.js';
import { dependencyFile, packageFile } from '../process/package-files.js';

const FROM_PACKAGES = [
  'swagger-ui-dist/swagger-ui.css',
  'swagger-ui-dist/swagger-ui-bundle.js',
  '@fontsource-variable/fraunces/files/fraunces-latin-wght-normal.woff2',
];

/**
 * Serves the files that `public/` has at start, so no path is ever built from a request. `express.static` would
 * also answer with statuses, such as 412 and 416, that the catalogue does not have.
 */
export function assetController(): Controller {
  const folder = packageFile('public');
  const own = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => [name.replaceAll(path.sep, '/'), path.join(folder, name)] as const)
    .filter(([, file]) => statSync(file).isFile());
  const fromPackages = FROM_PACKAGES.map(
    (name) => [path.basename(name), dependencyFile(name)] as const,
  );
  const byName = new Map([...own, ...fromPackages]);

  return controller({ name: 'assets' }).get('/assets/*name', async (req, res) => {
    const file = byName.get([req.params.name].flat().join('/'));
    if (!file) throw new RouteNotFound();
    res
      .type(path.extname(file))
      .set('Cache-Control', 'no-cache')
      .send(await readFile(file));
  });
}

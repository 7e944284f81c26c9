import { readdirSync } from 'node:fs';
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
 * Serves a fixed list of files, so no path is ever built from a request. `express.static` would
 * also answer with statuses, such as 412 and 416, that the catalogue does not have.
 */
export function assetController(): Controller {
  const files = [
    ...readdirSync(packageFile('public')).map((name) => packageFile(`public/${name}`)),
    ...FROM_PACKAGES.map(dependencyFile),
  ];
  const byName = new Map(files.map((file) => [path.basename(file), file]));

  return controller({ name: 'assets' }).get('/assets/:name', async (req, res) => {
    const file = byName.get(String(req.params.name));
    if (!file) throw new RouteNotFound();
    res
      .type(path.extname(file))
      .set('Cache-Control', 'no-cache')
      .send(await readFile(file));
  });
}

import path from 'node:path';
import { controller, memberOf, RouteNotFound, type Controller } from '../advice/index.js';
import { dependencyFile, packageFile } from '../process/package-files.js';

const FROM_PACKAGES = [
  'swagger-ui-dist/swagger-ui.css',
  'swagger-ui-dist/swagger-ui-bundle.js',
  '@fontsource-variable/fraunces/files/fraunces-latin-wght-normal.woff2',
];

/** Express's statuses for a name that is broken, leads out of the folder, or has no file. */
const NO_FILE: readonly unknown[] = [400, 403, 404];

/** What an error page loads. To refuse these too would leave the page of a refusal without its styles. */
export function isPageAsset(path: string): boolean {
  return /^\/assets\/.+\.(css|js|svg|woff2)$/.test(path);
}

/** Serves `public/`, and a few files of other packages. */
export function assetController(): Controller {
  const folders = new Map(
    FROM_PACKAGES.map((name) => [path.basename(name), path.dirname(dependencyFile(name))]),
  );
  const { status, code, message } = RouteNotFound.declares;

  return controller({ name: 'assets' })
    .get('/assets/*name', (req, res) => {
      const name = [req.params.name].flat().join('/');
      const root = folders.get(name) ?? packageFile('public');
      res.set('Cache-Control', 'no-cache');
      res.sendFile(name, { root, dotfiles: 'allow', index: false });
    })
    .otherwise((error) =>
      NO_FILE.includes(memberOf(error, 'status')) ? { status, code, message } : undefined,
    );
}

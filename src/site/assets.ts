import path from 'node:path';
import type { Request } from 'express';
import {
  controller,
  matchingRoutes,
  memberOf,
  pathOf,
  RouteNotFound,
  type Controller,
} from '../advice/index.js';
import { dependencyFile, packageFile } from '../process/package-files.js';

const NAME = 'assets';

const FROM_PACKAGES = [
  'swagger-ui-dist/swagger-ui.css',
  'swagger-ui-dist/swagger-ui-bundle.js',
  '@fontsource-variable/fraunces/files/fraunces-latin-wght-normal.woff2',
];

/** Express's statuses for a name that is broken, leads out of the folder, or has no file. */
const NO_FILE: readonly unknown[] = [400, 403, 404];

/** What an error page loads. To refuse these too would leave the page of a refusal without its styles. */
export function isPageAsset(req: Request): boolean {
  if (!/^\/assets\/.+\.(css|js|svg|woff2)$/.test(pathOf(req))) return false;
  // A feature may have routes of its own under /assets.
  const routes = matchingRoutes(req);
  return routes.length === 1 && routes[0]?.route?.controller.name === NAME;
}

/** Serves `public/`, and a few files of other packages. */
export function assetController(): Controller {
  const folders = new Map(
    FROM_PACKAGES.map((name) => [path.basename(name), path.dirname(dependencyFile(name))]),
  );
  const { status, code, message } = RouteNotFound.declares;

  return controller({ name: NAME })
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

import ejs from 'ejs';
import type { Express } from 'express';
import { packageFile } from '../process/package-files.js';
import * as display from './display.js';

const ROOT = packageFile('views');

/** Stock EJS. `root` lets an include start from `views/`, as in `/partials/top`. */
export function useViews(app: Express, { reload }: { reload: boolean }): void {
  app.engine('ejs', (file, model, done) => {
    const own = app.get('view options') as ejs.Options | undefined;
    ejs.renderFile(file, model, { root: ROOT, views: [ROOT], cache: !reload, ...own }, done);
  });
  app.set('views', ROOT).set('view engine', 'ejs').set('view cache', !reload);
  app.locals.display = display;
}

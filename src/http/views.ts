import ejs from 'ejs';
import type { Express } from 'express';
import { packageFile } from '../package-files.js';
import * as display from './display.js';

export function useViews(app: Express, { reload }: { reload: boolean }): void {
  const root = packageFile('views');
  app.engine('ejs', (file, model, done) => {
    ejs.renderFile(file, model, { root, cache: !reload }, done);
  });
  app.set('views', root).set('view engine', 'ejs').set('view cache', !reload);
  app.locals.display = { ...display };
}

import { readFileSync } from 'node:fs';
import path from 'node:path';
import ejs from 'ejs';
import type { Express } from 'express';
import { packageFile } from '../package-files.js';
import * as display from './display.js';

const ROOT = packageFile('views');

export function useViews(app: Express, { reload }: { reload: boolean }): void {
  const templates = new Map<string, ejs.TemplateFunction>();

  /**
   * EJS copies the model twice for each `include`, which was half of an error page's rendering.
   * Ours copies it once. It takes names from the root of `views/`, as in `/partials/top`.
   */
  function render(name: string, model: ejs.Data): string {
    const template = templates.get(name) ?? compile(name);
    if (!reload) templates.set(name, template);
    const include = (partial: string, extra?: object): string =>
      render(partial, Object.assign({}, model, extra));
    model.include = include;
    return template(model);
  }

  app.engine('ejs', (file, model, done) => {
    done(null, render(file.slice(ROOT.length, -'.ejs'.length), model));
  });
  app.set('views', ROOT).set('view engine', 'ejs').set('view cache', !reload);
  app.locals.display = { ...display };
}

function compile(name: string): ejs.TemplateFunction {
  const filename = path.join(ROOT, `${name}.ejs`);
  // The option only skips the second copy: these models are plain objects that the app made.
  const options = { filename, unsafePrototypeLocals: true };
  return ejs.compile(readFileSync(filename, 'utf8'), options);
}

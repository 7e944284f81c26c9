import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import ejs from 'ejs';
import type { Express } from 'express';
import { packageFile } from '../process/package-files.js';
import * as display from './display.js';

const ROOT = packageFile('views');

/**
 * EJS finds a template's variables through `with`, and copies the model twice for each `include`.
 * Those two were most of the cost of rendering an error page, so this engine avoids both.
 */
export function useViews(app: Express, { reload }: { reload: boolean }): void {
  const templates = new Map<string, ejs.TemplateFunction>();

  /** `name` starts from the root of `views/`, as in `/partials/top`. */
  function render(name: string, model: ejs.Data): string {
    const variables = Object.keys(model);
    const key = `${name} ${variables.join()}`;
    const template = templates.get(key) ?? compile(name, variables);
    if (!reload) templates.set(key, template);
    const include = (partial: string, extra?: object): string =>
      render(
        partial.startsWith('/') ? partial : path.posix.join(name, '..', partial),
        Object.assign({}, model, extra),
      );
    return template({ model, include });
  }

  app.engine('ejs', (file, model, done) => {
    done(null, render(file.slice(ROOT.length, -'.ejs'.length).replaceAll('\\', '/'), model));
  });
  app.set('views', ROOT).set('view engine', 'ejs').set('view cache', !reload);
  app.locals.display = { ...display };
}

/** Wraps a template so that its model's members are plain variables, and `include` is ours. */
function compile(name: string, variables: readonly string[]): ejs.TemplateFunction {
  const filename = path.join(ROOT, `${name}.ejs`);
  const opening = `<% { const { model: locals, include } = given, { ${variables.filter(isVariableName).join()} } = locals; { %>`;
  const source = `${opening}${readFileSync(filename, 'utf8')}<% } } %>`;
  const options = { filename, strict: true, localsName: 'given', unsafePrototypeLocals: true };
  return ejs.compile(source, options);
}

/** A member such as `public` or `page-title` is still there, in `locals`. */
function isVariableName(key: string): boolean {
  try {
    return /^[\w$]+$/.test(key) && Boolean(new Script(`'use strict'; let locals, include, ${key}`));
  } catch {
    return false;
  }
}

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import ejs from 'ejs';
import type { Express } from 'express';
import { packageFile } from '../process/package-files.js';
import * as display from './display.js';

const ROOT = packageFile('views');

interface Compiled {
  readonly template: ejs.TemplateFunction;
  readonly partials: Map<string, Compiled>;
}

/**
 * EJS finds a template's variables through `with`, and copies the model twice for each `include`.
 * Those two were most of the cost of rendering an error page, so this engine avoids both.
 */
export function useViews(app: Express, { reload }: { reload: boolean }): void {
  const pages = new Map<string, Compiled>();

  /** `name` starts from the root of `views/`, as in `/partials/top`. */
  function render(
    cache: Map<string, Compiled>,
    key: string,
    name: string,
    model: ejs.Data,
  ): string {
    const compiled = cache.get(key) ?? {
      template: compile(name, Object.keys(model)),
      partials: new Map<string, Compiled>(),
    };
    if (!reload) cache.set(key, compiled);
    // A partial's variables are its parent's and the extra ones, so those alone tell it apart.
    const include = (partial: string, extra?: object): string =>
      render(
        compiled.partials,
        extra ? `${partial} ${Object.keys(extra).join()}` : partial,
        partial.startsWith('/') ? partial : path.posix.join(name, '..', partial),
        extra ? Object.assign({}, model, extra) : model,
      );
    return compiled.template({ model, include });
  }

  app.engine('ejs', (file, model, done) => {
    const name = file.slice(ROOT.length, -'.ejs'.length).replaceAll('\\', '/');
    done(null, render(pages, `${name} ${Object.keys(model).join()}`, name, model));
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

import type { Application } from 'express';
import { memberOf } from '../errors/causes.js';
import type { RenderInput } from '../handlers/renderer.js';
import { withSourceLines } from './source-lines.js';

/** Express caches the views that it finds, but searches the disk anew for each that it does not. */
const missingViews = new WeakMap<Application, Set<string>>();

/** Renders the first view that exists: the handler's, `<status>`, `<series>xx`, then `error`. */
export async function renderView(input: RenderInput): Promise<string | undefined> {
  const { req, details, verdict, chain } = input;
  const { app } = req;
  if (!app.get('view engine')) return undefined;

  const missing = missingViews.get(app) ?? new Set();
  if (app.enabled('view cache')) missingViews.set(app, missing);

  const causes = details.trace === undefined ? [] : await withSourceLines(chain);
  const series = `${Math.floor(details.status / 100)}xx`;
  for (const view of [verdict.view, String(details.status), series, 'error']) {
    if (view === undefined || missing.has(view)) continue;
    const model = Object.assign({}, input.model, verdict.model, { view, error: details, causes });
    const html = await renderIfPresent(app, view.includes('/') ? view : `errors/${view}`, model);
    if (html !== undefined) return html;
    missing.add(view);
  }
  return undefined;
}

function renderIfPresent(
  app: Application,
  name: string,
  model: object,
): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    app.render(name, model, (error: Error | null, html) => {
      if (!error) resolve(html);
      // Express marks a failed lookup, and only that, with the view that it looked for.
      else if (memberOf(error, 'view')) resolve(undefined);
      else reject(error);
    });
  });
}

import type { Application } from 'express';
import { memberOf } from '../errors/causes.js';
import type { Model } from '../handlers/answer.js';
import type { Pages, RenderInput } from '../handlers/renderer.js';
import type { Why } from './why.js';

/** Express caches the views that it finds, but searches the disk anew for each that it does not. */
const missingViews = new WeakMap<Application, Set<string>>();

const DEFAULT_PAGES: Pages = { views: ['errors'], files: new Map() };

/**
 * The first page that exists: the handler's, `<status>`, `<series>xx`, then `error`. As in Spring
 * Boot, each name is tried as a template and then as a static file.
 */
export async function renderView(input: RenderInput, why?: Why): Promise<string | undefined> {
  const { req, details, verdict, pages = DEFAULT_PAGES } = input;
  const { app } = req;
  const folders = app.get('view engine') ? pages.views : [];
  const missing = missingViews.get(app) ?? new Set();
  if (app.enabled('view cache')) missingViews.set(app, missing);

  const series = `${Math.floor(details.status / 100)}xx`;
  for (const view of [verdict.view, String(details.status), series, 'error']) {
    if (view === undefined) continue;
    for (const folder of folders) {
      const name = view.includes('/') ? view : `${folder}/${view}`;
      if (missing.has(name)) continue;
      const html = await renderIfPresent(app, name, modelFor(view, input, why));
      if (html !== undefined) return html;
      missing.add(name);
    }
    if (pages.files.has(view)) return pages.files.get(view);
  }
  return undefined;
}

/** `message` and `error.stack` are what the page of express-generator shows. */
function modelFor(view: string, input: RenderInput, why?: Why): object {
  const { req, details, verdict, model, members = {} } = input;
  const { title = `${details.status} ${details.error}`, message = details.message } = req.app
    .locals as Model;
  const error =
    (input.members ?? details.trace) ? { ...members, ...details, stack: details.trace } : details;
  const { causes = [], steps = [] } = why ?? {};
  return Object.assign({ title, message, members, steps }, model, verdict.model, {
    view,
    error,
    causes,
  });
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

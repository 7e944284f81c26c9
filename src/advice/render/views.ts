import { isMissingTemplate, renderTemplate } from '../express-internals/templates.js';
import type { Pages, Rendered, RenderInput } from '../handlers/renderer.js';
import type { Why } from './why.js';

const DEFAULT_PAGES: Pages = { views: ['errors'], files: new Map() };

/**
 * The first page that exists: the handler's, `<status>`, `<series>xx`, then `error`. As in Spring
 * Boot, each name is tried as a template and then as a static file.
 */
export async function renderView(
  input: RenderInput,
  why?: Why,
): Promise<Omit<Rendered, 'type'> | undefined> {
  const { req, details, verdict, pages = DEFAULT_PAGES } = input;
  const folders = req.app.get('view engine') ? pages.views : [];

  const series = `${Math.floor(details.status / 100)}xx`;
  for (const view of [verdict.view, String(details.status), series, 'error']) {
    if (view === undefined) continue;
    const missingView = view === verdict.view ? undefined : verdict.view;
    for (const folder of folders) {
      const name = view.includes('/') || folder === '.' ? view : `${folder}/${view}`;
      try {
        return { body: await renderTemplate(req, name, modelFor(view, input, why)), missingView };
      } catch (error) {
        if (!isMissingTemplate(error, name)) throw error;
      }
    }
    const file = pages.files.get(view);
    if (file !== undefined) return { body: file, isFixed: true, missingView };
  }
  return undefined;
}

/** `message` and `error.stack` are what the page of express-generator shows. */
function modelFor(view: string, input: RenderInput, why?: Why): object {
  const { req, details, verdict, model, attributes, members = {} } = input;
  const { status, message } = details;
  const basics = {
    title: `${status} ${details.error}`,
    message,
    status,
    attributes,
    ...req.app.locals,
  };
  const error = { ...members, ...details, ...(details.trace && { stack: details.trace }) };
  const { causes = [], steps = [] } = why ?? {};
  return { ...basics, members, steps, ...model, ...verdict.model, view, error, causes };
}

import { controller, RouteNotFound, type Controller, type Model } from '../advice/index.js';
import type { Catalogue } from '../errors/catalogue.js';
import { GRID } from '../gallery/grid.js';
import type { Scenario } from '../gallery/scenario.js';
import type { Settings } from '../process/settings.js';
import { assetController } from './assets.js';

/** What every page needs to know, the error pages included. */
export function siteModel({ SUPPORT_EMAIL, GALLERY }: Settings, { findEntry }: Catalogue): Model {
  const navigation = [
    ...(GALLERY ? [['/demo', 'Gallery']] : []),
    ['/posts', 'Blog'],
    ['/invoices', 'Invoices'],
    ['/errors', 'Errors'],
    ['/docs', 'API'],
  ];
  return { navigation, findEntry, hasGallery: GALLERY, supportEmail: SUPPORT_EMAIL };
}

/** The pages that describe the app: home, the error catalogue and the API reference. */
export function siteControllers(
  { entries, findEntry }: Catalogue,
  document: object,
  scenarios: readonly Scenario[],
): Controller[] {
  const scenariosFor = (code: string): Scenario[] =>
    scenarios.filter((scenario) => scenario.code === code);

  const pages = controller({ name: 'site' })
    .get('/', (_req, res) => {
      res.render('site/home', { grid: GRID });
    })
    .get('/errors', (_req, res) => {
      res.render('site/catalogue', { catalogue: entries, scenariosFor });
    })
    .get('/errors/:code', (req, res) => {
      const entry = findEntry(String(req.params.code).toUpperCase());
      if (!entry) throw new RouteNotFound('No error has this code.');
      res.render('site/code', { entry, scenarios: scenariosFor(entry.code) });
    })
    .get('/docs', (_req, res) => {
      res.render('site/docs');
    })
    .get('/openapi.json', (_req, res) => {
      res.json(document);
    });
  return [pages, assetController()];
}

import type { Logger } from 'pino';
import { controller, RouteNotFound, type Controller, type Model } from '../advice/index.js';
import { defaultEntry, type Catalogue } from '../errors/catalogue.js';
import type { FeatureParts } from '../feature.js';
import { openApiDocument } from '../http/openapi/document.js';
import { UNROUTED } from '../http/openapi/unrouted.js';
import type { Settings } from '../process/settings.js';
import { assetController } from './assets.js';

/** What every page needs to know, the error pages included. */
export function siteModel(
  { ADMIN_TOKEN, SUPPORT_EMAIL }: Settings,
  { findEntry }: Catalogue,
  features: readonly FeatureParts[],
): Model {
  const navigation = [
    ...features.flatMap(({ section }) => section ?? []),
    { href: '/errors', label: 'Errors' },
    { href: '/docs', label: 'API', summary: 'Try each operation, and see its error codes.' },
  ];
  const ofFeatures = features.reduce<Model>((all, { model }) => ({ ...all, ...model }), {});
  const isAdminTokenSet = ADMIN_TOKEN !== undefined;
  return { navigation, findEntry, supportEmail: SUPPORT_EMAIL, isAdminTokenSet, ...ofFeatures };
}

/** The pages that describe the app: home, the error catalogue and the API reference. */
export function siteControllers(
  { entries, findEntry }: Catalogue,
  features: readonly FeatureParts[],
  log: Logger,
): Controller[] {
  const document = openApiDocument(
    features.flatMap(({ api }) => api ?? []),
    features.flatMap(({ controllers = [] }) => controllers),
    log,
  );
  const examples = features.flatMap((feature) => feature.examples ?? []);
  const examplesFor = (code: string): typeof examples =>
    examples.filter((example) => example.code === code);

  const pages = controller({ name: 'site' })
    .get('/', (_req, res) => {
      res.render('site/home');
    })
    .get('/errors', (_req, res) => {
      res.render('site/catalogue', { catalogue: entries, examplesFor });
    })
    .get('/errors/:code', (req, res) => {
      const code = String(req.params.code).toUpperCase();
      const entry = findEntry(code) ?? defaultEntry(code);
      if (!entry) throw new RouteNotFound('No error has this code.');
      res.render('site/code', { entry, examples: examplesFor(entry.code) });
    })
    .get('/docs', (_req, res) => {
      res.render('site/docs', { unrouted: UNROUTED });
    })
    .get('/openapi.json', (_req, res) => {
      res.json(document);
    });
  return [pages, assetController()];
}

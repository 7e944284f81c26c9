import express, { type Express } from 'express';
import helmet from 'helmet';
import type { Logger } from 'pino';
import { contracts, errorHandling } from './advice/index.js';
import type { Database } from './db/client.js';
import { IdempotencyKeys } from './db/idempotency-keys.js';
import { createCatalogue } from './errors/catalogue.js';
import { apiAdvice, globalAdvice, translations } from './errors/global-advice.js';
import { createGallery } from './gallery/gallery.js';
import { restoreProxiedTags } from './http/conditions.js';
import { corsFor } from './http/cross-site.js';
import { createGuards } from './http/guards.js';
import { openApiDocument } from './http/openapi/document.js';
import { rateLimit } from './http/rate-limit.js';
import { helmetOptions } from './http/security-headers.js';
import { useViews } from './http/views.js';
import { createWrites } from './http/writes/writes.js';
import { invoiceResource } from './invoices/invoice.resource.js';
import { HEALTH_PATHS, healthController } from './monitoring/health.js';
import { createMetrics } from './monitoring/metrics.js';
import { createRequestLog } from './monitoring/request-log.js';
import { createWebhook } from './monitoring/webhook.js';
import { postResource } from './posts/post.resource.js';
import { repeat } from './process/repeat.js';
import type { Settings } from './process/settings.js';
import { siteControllers, siteModel } from './site/site.js';

const resources = [postResource, invoiceResource];

export const catalogue = createCatalogue(resources.map(({ errors }) => errors));

const SWEEP_PAUSE_MS = 600_000;

export interface AppParts {
  readonly settings: Settings;
  readonly db: Database;
  readonly log: Logger;
  readonly reloadViews?: boolean;
  readonly droppedLogLines?: () => number;
}

export interface App {
  readonly express: Express;
  readonly close: () => Promise<void>;
}

/** The one place where the parts are wired together. */
export function createApp({
  settings,
  db,
  log,
  reloadViews = false,
  droppedLogLines = () => 0,
}: AppParts): App {
  const keys = new IdempotencyKeys(db);
  const stopSweeping = repeat(
    () => keys.sweep(),
    SWEEP_PAUSE_MS,
    (err) => {
      log.warn({ err }, 'Expired idempotency keys could not be swept');
    },
  );
  const parts = { db, contracts: contracts(settings.CONTRACTS), writes: createWrites(db, keys) };
  const business = resources.flatMap((resource) => resource.controllers(parts));
  const apis = resources.map(({ api }) => api);

  const gallery = settings.GALLERY ? createGallery(db, settings) : undefined;
  const requestLog = createRequestLog(log, gallery?.watchLine);
  const metrics = createMetrics(droppedLogLines);
  const webhook = settings.ERROR_WEBHOOK_URL
    ? createWebhook(settings.ERROR_WEBHOOK_URL, (undelivered) => {
        log.warn(undelivered, 'An error report was not delivered');
      })
    : undefined;

  const cors = settings.ALLOWED_ORIGINS && corsFor(settings.ALLOWED_ORIGINS);
  const forEveryResponse = [
    requestLog.middleware,
    metrics.middleware,
    helmet(helmetOptions),
    ...(cors ? [cors.headers] : []),
  ];

  const errors = errorHandling({
    advices: [
      globalAdvice(siteModel(settings, catalogue)),
      apiAdvice(),
      ...(gallery?.advices ?? []),
    ],
    translations,
    includeMessage: settings.ERROR_INCLUDE_MESSAGE,
    includeTrace: settings.ERROR_INCLUDE_TRACE,
    timeoutMs: settings.REQUEST_TIMEOUT_MS,
    refusalMiddleware: forEveryResponse,
    explain: gallery?.isRecording,
    reporters: [requestLog, metrics, webhook, gallery].flatMap((part) => part?.report ?? []),
    onReporterError: (err) => {
      log.error({ err }, 'An error reporter failed');
    },
  });

  const app = express();
  app.disable('x-powered-by');
  app.set('trust proxy', settings.TRUST_PROXY);
  useViews(app, { reload: reloadViews });

  app.use(forEveryResponse, errors.begin, restoreProxiedTags);
  if (cors) app.use(cors.preflight);
  if (settings.RATE_LIMIT_PER_MINUTE > 0) {
    // A refused probe would get a healthy process restarted.
    app.use(rateLimit(settings.RATE_LIMIT_PER_MINUTE, Object.values(HEALTH_PATHS)));
  }
  const [answerUnrouted] = errors.end;
  const { forControllers, forOtherRoutes } = createGuards(settings, answerUnrouted);
  const guards = [forControllers];
  app.use(forOtherRoutes);

  const controllers = [
    ...business,
    ...siteControllers(catalogue, openApiDocument(apis, business), gallery?.scenarios ?? []),
    healthController(db),
    metrics.controller,
  ];
  errors.mount(app, controllers, { guards });
  if (gallery) {
    // A router of its own, so that other requests pass its many routes with one comparison.
    const router = express.Router();
    errors.mount(router, gallery.controllers, { guards, at: '/demo' });
    app.use('/demo', router);
  }

  // Ordinary Express routes and routers go here.

  app.use(errors.end);

  const close = async (): Promise<void> => {
    await Promise.all([webhook?.flush(), gallery?.close(), stopSweeping()]);
  };
  return { express: app, close };
}

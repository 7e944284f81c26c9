import express, { type Express, type Request } from 'express';
import helmet from 'helmet';
import type { Logger } from 'pino';
import { contracts, errorHandling, type Controller } from './advice/index.js';
import type { Database } from './db/client.js';
import { IdempotencyKeys } from './db/idempotency-keys.js';
import { createCatalogue } from './errors/catalogue.js';
import { apiAdvice, globalAdvice, translations } from './errors/global-advice.js';
import type { Feature, SettingsWith } from './feature.js';
import { galleryFeature } from './gallery/gallery.feature.js';
import { restoreProxiedTags } from './http/conditions.js';
import { corsFor } from './http/cross-site.js';
import { createGuards } from './http/guards.js';
import { refuseUnknownHosts } from './http/known-hosts.js';
import { dropUnshownNotice } from './http/notices.js';
import { rateLimit } from './http/rate-limit.js';
import { helmetOptions } from './http/security-headers.js';
import { useViews } from './http/views.js';
import { createWrites } from './http/writes/writes.js';
import { invoiceFeature } from './invoices/invoice.feature.js';
import { healthController, isProbe } from './monitoring/health.js';
import { createMetrics } from './monitoring/metrics.js';
import { createRequestLog } from './monitoring/request-log.js';
import { createWebhook } from './monitoring/webhook.js';
import { postFeature } from './posts/post.feature.js';
import { isLoopback } from './process/reach.js';
import { repeat } from './process/repeat.js';
import { defineSettings } from './process/settings.js';
import { isPageAsset } from './site/assets.js';
import { noIcon } from './site/no-icon.js';
import { siteControllers, siteModel } from './site/site.js';

const listed = [
  // In the order of the menu.
  galleryFeature,
  postFeature,
  invoiceFeature,
] as const;
const features: readonly Feature[] = listed;

/** The app's own settings, and those of every feature. */
type AppSettings = SettingsWith<typeof listed>;

export const catalogue = createCatalogue(features.flatMap(({ errors }) => errors ?? []));
export const seeds = features.flatMap(({ seed }) => seed ?? []);
export const { SETTING_NAMES, parseSettings } = defineSettings<AppSettings>(
  features.map(({ settings }) => settings),
);

const SWEEP_PAUSE_MS = 600_000;

interface AppParts {
  readonly settings: AppSettings;
  readonly db: Database;
  readonly log: Logger;
  /** Whether only this machine can reach the port. */
  readonly isOnLoopback?: boolean;
  readonly reloadViews?: boolean;
  readonly droppedLogLines?: () => number;
}

interface App {
  readonly express: Express;
  readonly controllers: readonly Controller[];
  readonly close: () => Promise<void>;
}

/** The one place where the parts are wired together. */
export function createApp({
  settings,
  db,
  log,
  isOnLoopback = isLoopback(settings.HOST),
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
  const shared = {
    settings,
    db,
    log,
    contracts: contracts(settings.CONTRACTS),
    writes: createWrites(db, keys),
  };
  const parts = features.map((feature) => feature.create(shared));

  const requestLog = createRequestLog(
    log,
    parts.flatMap(({ watchLine }) => watchLine ?? []),
  );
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
      globalAdvice(siteModel(settings, catalogue, parts)),
      apiAdvice(),
      ...parts.flatMap(({ advices = [] }) => advices),
    ],
    translations,
    trustStatus: true,
    includeMessage: settings.ERROR_INCLUDE_MESSAGE,
    includeTrace: settings.ERROR_INCLUDE_TRACE,
    timeoutMs: settings.REQUEST_TIMEOUT_MS,
    refusalMiddleware: forEveryResponse,
    explain: (req) => parts.some(({ explain }) => explain?.(req)),
    reporters: [requestLog, metrics, webhook, ...parts].flatMap((part) => part?.report ?? []),
    onReporterError: (err) => {
      log.error({ err }, 'An error reporter failed');
    },
  });

  const app = express();
  app.disable('x-powered-by');
  app.set('trust proxy', settings.TRUST_PROXY);
  useViews(app, { reload: reloadViews });

  app.use(forEveryResponse, errors.begin, restoreProxiedTags);
  // A refused probe would get a healthy process restarted.
  const isExempt = (req: Request): boolean => isProbe(req) || isPageAsset(req);
  if (isOnLoopback) app.use(refuseUnknownHosts(settings, isExempt));
  app.use(dropUnshownNotice);
  if (cors) app.use(cors.preflight);
  if (settings.RATE_LIMIT_PER_MINUTE > 0) {
    app.use(rateLimit(settings.RATE_LIMIT_PER_MINUTE, isExempt));
  }
  const [answerUnrouted] = errors.end;
  const { forWrites, forPrivateReads } = createGuards(settings, answerUnrouted);
  const guards = [forPrivateReads];
  app.use(forWrites);

  // Middleware that the routes need goes here, such as sessions or a login check.

  for (const { controllers = [], prefix } of parts) {
    const router = prefix ? express.Router() : app;
    errors.mount(router, controllers, { guards, at: prefix });
    if (prefix) app.use(prefix, router);
  }
  const site = siteControllers(catalogue, parts, log);
  const builtIn = [...site, healthController(db), metrics.controller];
  errors.mount(app, builtIn, { guards });

  // Ordinary Express routes and routers go here. No controller sees middleware that is added here.

  app.use(noIcon, errors.end);

  const close = async (): Promise<void> => {
    await Promise.all([
      webhook?.flush(),
      stopSweeping(),
      ...parts.flatMap(({ close }) => close?.() ?? []),
    ]);
  };
  return {
    express: app,
    controllers: [...parts.flatMap(({ controllers = [] }) => controllers), ...builtIn],
    close,
  };
}

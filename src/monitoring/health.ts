import type { Request } from 'express';
import { controller, pathOf, type Controller } from '../advice/index.js';
import type { Database } from '../db/client.js';

const HEALTH_PATHS = { alive: '/healthz', ready: '/readyz' };

export function isProbe(req: Request): boolean {
  return Object.values(HEALTH_PATHS).includes(pathOf(req));
}

export function healthController(db: Database): Controller {
  return controller({ name: 'health' })
    .get(HEALTH_PATHS.alive, (_req, res) => {
      res.set('Cache-Control', 'no-store').json({ status: 'ok' });
    })
    .get(HEALTH_PATHS.ready, async (_req, res) => {
      await db.ping();
      res.set('Cache-Control', 'no-store').json({ status: 'ok' });
    });
}

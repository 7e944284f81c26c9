import type { Request, RequestHandler } from 'express';
import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';
import {
  controller,
  matchingRoutes,
  routeOf,
  type Controller,
  type Reporter,
} from '../advice/index.js';
import { PRIVATE } from '../http/guards.js';
import { throwingLayer } from './origin.js';

interface Metrics {
  readonly middleware: RequestHandler;
  readonly report: Reporter;
  readonly controller: Controller;
}

/** No label is taken from the request as sent, so a scanner cannot make the series grow. */
export function createMetrics(droppedLogLines: () => number): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const errors = new Counter({
    name: 'faultline_errors_total',
    help: 'Errors, by code, status and the layer that threw them.',
    labelNames: ['code', 'status', 'layer'],
    registers: [registry],
  });
  new Counter({
    name: 'faultline_log_lines_dropped_total',
    help: 'Log lines that were dropped because the log could not be written.',
    registers: [registry],
    collect(): void {
      this.reset();
      this.inc(droppedLogLines());
    },
  });
  const durations = new Histogram({
    name: 'faultline_request_duration_seconds',
    help: 'Time to answer, by route pattern.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [registry],
  });

  return {
    middleware: (req, res, next) => {
      const start = performance.now();
      res.on('finish', () => {
        const route = routeFor(req, res.statusCode);
        const labels = {
          method: route ? req.method : 'any',
          route: route ? String(route.path) : 'unmatched',
          status: res.statusCode,
        };
        durations.observe(labels, (performance.now() - start) / 1000);
      });
      next();
    },
    report: ({ details: { code, status }, chain, delivery }) => {
      // An unsent 4xx is only a client that hung up.
      if (delivery === 'unsent' && status < 500) return;
      errors.inc({ code, status, layer: throwingLayer(chain) });
    },
    controller: controller({ name: 'metrics', tags: [PRIVATE] }).get(
      '/metrics',
      async (_req, res) => {
        res.type(registry.contentType).send(await registry.metrics());
      },
    ),
  };
}

/** A write that the guard refuses has not reached its route, so that is looked up. */
function routeFor(req: Request, status: number): { path: unknown } | undefined {
  const reached = routeOf(req) ?? (req.route as { path: unknown } | undefined);
  return reached ?? (status === 401 || status === 403 ? matchingRoutes(req)[0]?.route : undefined);
}

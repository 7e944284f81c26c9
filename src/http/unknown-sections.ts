import type { ErrorRequestHandler, RequestHandler } from 'express';
import { RouteNotFound, type Controller } from '../advice/index.js';

/**
 * Answers a path that begins like none of ours, as most of a scanner's do. That spares it the walk
 * past every route, and the second one in search of a 405. The answer is the same.
 */
export function refuseUnknownSections(
  controllers: readonly Controller[],
  answer: ErrorRequestHandler,
): RequestHandler {
  const sections = new Set(
    controllers.flatMap(({ routes }) => routes.map(({ path }) => sectionOf(path))),
  );
  const takesAny = [...sections].some((section) => /[:*{]/.test(section));

  return (req, res, next) => {
    const { path } = req;
    // A percent sign may be broken, which is another error.
    if (takesAny || sections.has(sectionOf(path)) || path.includes('%')) next();
    else answer(new RouteNotFound(), req, res, next);
  };
}

function sectionOf(path: string): string {
  const end = path.indexOf('/', 1);
  return path.slice(1, end === -1 ? undefined : end).toLowerCase();
}

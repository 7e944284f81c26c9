import type { Request, Response } from 'express';
import { formatOf, pathOf, RouteNotFound, takeFlash, type Controller } from '../advice/index.js';
import { urlOf } from '../process/listen.js';
import { excerptOf, excerptsFor } from './excerpts.js';
import { explanationOf, publicLogLine } from './explanation.js';
import type { Recorder, Recording } from './recorder.js';
import { curlLine, shownResponse } from './responses.js';
import { demoController, type Exhibit, type Scenario } from './scenario.js';
import { highlight } from './source.js';
import { TOUR } from './tour.js';

export function galleryPages(
  exhibits: readonly Exhibit[],
  recorder: Recorder,
  publicUrl?: string,
): Controller {
  const scenarios = exhibits.flatMap((exhibit) => exhibit.scenarios);
  const listing = scenarios.map(({ title, method, path, status, code }) => {
    return { title, method, path, status, code };
  });
  const tour = TOUR.map(([path, hint]) => ({
    ...scenarios.find(({ explainPath }) => explainPath === path),
    hint,
  }));

  async function recordAll(req: Request, scenario: Scenario): Promise<Recording[]> {
    // The socket's address, never the Host header: a visitor cannot aim these calls elsewhere.
    const { localAddress = '', localPort = 0 } = req.socket;
    const origin = urlOf(localAddress, localPort);
    return await Promise.all(
      scenario.clients.map((client) => recorder.record(origin, scenario, client)),
    );
  }

  return demoController({ name: 'gallery' })
    .get('/', async (req, res) => {
      if (!wantsPage(req, res)) {
        res.json(listing);
        return;
      }
      const withCode = exhibits.map(async (exhibit) => {
        const {
          strategy,
          scenarios: [first],
        } = exhibit;
        return { ...exhibit, excerpt: strategy && first && (await excerptOf(strategy, first)) };
      });
      const flash = takeFlash(req, res);
      res.render('gallery/index', {
        exhibits: await Promise.all(withCode),
        tour,
        flash,
        highlight,
      });
    })
    .get('/explain/*scenario', async (req, res) => {
      const index = scenarios.findIndex(({ explainPath }) => explainPath === pathOf(req));
      const scenario = scenarios[index];
      if (!scenario) throw new RouteNotFound('The gallery has no such scenario.');

      const recordings = await recordAll(req, scenario);
      const { failure, logLine } = recordings[0] ?? {};
      const explanation = failure && explanationOf(failure);
      const shown = {
        excerpts: failure ? await excerptsFor(scenario, failure) : [],
        logLine: explanation && logLine && publicLogLine(logLine, explanation),
        responses: recordings.map(shownResponse),
      };

      res.set('Cache-Control', 'no-store');
      if (!wantsPage(req, res)) {
        const { source, spring } = scenario;
        res.json({ ...listing[index], source, spring, ...explanation, ...shown });
        return;
      }
      res.render('gallery/scenario', {
        ...shown,
        scenario,
        explanation,
        tour,
        highlight,
        curl: curlLine(publicUrl ?? `${req.protocol}://${req.host}`, scenario),
        previous: scenarios[index - 1],
        next: scenarios[index + 1],
      });
    });
}

function wantsPage(req: Request, res: Response): boolean {
  res.vary('Accept').vary('X-Requested-With');
  return formatOf(req) === 'page';
}

import { readFile } from 'node:fs/promises';
import type { Request, Response } from 'express';
import { formatOf, pathOf, RouteNotFound, type Controller } from '../advice/index.js';
import { urlOf } from '../process/listen.js';
import { packageFile } from '../process/package-files.js';
import { explain } from './explanation.js';
import { GRID } from './grid.js';
import type { Recorder } from './recorder.js';
import { demoController, type Exhibit, type Scenario } from './scenario.js';

export function galleryPages(exhibits: readonly Exhibit[], recorder: Recorder): Controller {
  const scenarios = exhibits.flatMap((exhibit) => exhibit.scenarios);
  const listing = scenarios.map(({ title, method, path, status, code }) => {
    return { title, method, path, status, code };
  });

  return demoController({ name: 'gallery' })
    .get('/', (req, res) => {
      if (wantsPage(req, res)) res.render('gallery/index', { exhibits, grid: GRID });
      else res.json(listing);
    })
    .get('/explain/*scenario', async (req, res) => {
      const index = scenarios.findIndex(({ explainPath }) => explainPath === pathOf(req));
      const scenario = scenarios[index];
      if (!scenario) throw new RouteNotFound('The gallery has no such scenario.');

      // The socket's address, never the Host header: a visitor cannot aim these calls elsewhere.
      const { localAddress = '', localPort = 0 } = req.socket;
      const origin = urlOf(localAddress, localPort);
      const page = await recorder.record(origin, scenario, 'text/html');
      const json = await recorder.record(origin, scenario, 'application/json');
      const problem = await recorder.record(origin, scenario, 'application/problem+json');
      const explanation = page.failure && explain(page.failure);

      res.set('Cache-Control', 'no-store');
      if (!wantsPage(req, res)) {
        res.json({ ...listing[index], source: scenario.source, ...explanation });
        return;
      }
      res.render('gallery/scenario', {
        scenario,
        recordings: { page, json, problem },
        explanation,
        curl: curlLine(`${req.protocol}://${req.host}`, scenario),
        source: await readFile(packageFile(scenario.source), 'utf8'),
        previous: scenarios[index - 1],
        next: scenarios[index + 1],
      });
    });
}

function wantsPage(req: Request, res: Response): boolean {
  res.vary('Accept').vary('X-Requested-With');
  return formatOf(req) === 'page';
}

function curlLine(origin: string, { path, upload }: Scenario): string {
  const quote = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;
  const sending = upload
    ? ['-H', quote(`Content-Type: ${upload.type}`), '--data-binary', quote(upload.body)]
    : [];
  return ['curl -i', ...sending, quote(origin + path)].join(' ');
}

import type { Advice, Controller } from '../advice/index.js';
import type { Database } from '../db/client.js';
import { watched } from '../monitoring/origin.js';
import { DemoDao } from './demo.dao.js';
import { DemoService } from './demo.service.js';
import { adviceExhibit } from './exhibits/advices.js';
import { bugExhibit } from './exhibits/bugs.js';
import { contractExhibit } from './exhibits/contracts.js';
import { handlerExhibit } from './exhibits/handlers.js';
import { inputExhibit } from './exhibits/input.js';
import { layerExhibits } from './exhibits/layers.js';
import { outsideExhibit } from './exhibits/outside.js';
import { responseExhibit } from './exhibits/responses.js';
import { transactionExhibit } from './exhibits/transactions.js';
import { galleryPages } from './gallery.pages.js';
import { createLoopback } from './loopback.js';
import { createRecorder, type Recorder } from './recorder.js';
import type { Scenario } from './scenario.js';

export interface Gallery extends Pick<Recorder, 'explain' | 'report'> {
  readonly scenarios: readonly Scenario[];
  readonly controllers: readonly Controller[];
  readonly advices: readonly Advice[];
  readonly close: () => Promise<void>;
}

export function createGallery(db: Database, checksContracts: boolean): Gallery {
  const loopback = createLoopback();
  const recorder = createRecorder();
  const dao = watched('dao', new DemoDao(db, loopback.unreachableDb));
  const service = watched('service', new DemoService(dao, db));

  const exhibits = [
    ...layerExhibits(service),
    handlerExhibit(service),
    adviceExhibit(),
    responseExhibit(),
    inputExhibit(),
    bugExhibit(service),
    transactionExhibit(service),
    contractExhibit(checksContracts),
    outsideExhibit(service, loopback),
  ];
  return {
    scenarios: exhibits.flatMap((exhibit) => exhibit.scenarios),
    controllers: [galleryPages(exhibits, recorder), ...exhibits.flatMap((e) => e.controllers)],
    advices: exhibits.flatMap((exhibit) => exhibit.advices ?? []),
    explain: recorder.explain,
    report: recorder.report,
    close: loopback.close,
  };
}

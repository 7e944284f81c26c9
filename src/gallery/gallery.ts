import type { Advice, Controller } from '../advice/index.js';
import type { Database } from '../db/client.js';
import { watched } from '../monitoring/origin.js';
import type { Settings } from '../process/settings.js';
import { DemoDao } from './demo.dao.js';
import { DemoService } from './demo.service.js';
import { adviceExhibit } from './exhibits/advices.js';
import { answerExhibit } from './exhibits/answers.js';
import { bugExhibit } from './exhibits/bugs.js';
import { contractExhibit } from './exhibits/contracts.js';
import { formatExhibit } from './exhibits/formats.js';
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

export interface Gallery extends Pick<Recorder, 'isRecording' | 'report' | 'watchLine'> {
  readonly scenarios: readonly Scenario[];
  readonly controllers: readonly Controller[];
  readonly advices: readonly Advice[];
  readonly close: () => Promise<void>;
}

export function createGallery(db: Database, { CONTRACTS, PUBLIC_URL }: Settings): Gallery {
  const loopback = createLoopback();
  const recorder = createRecorder();
  const dao = watched('dao', new DemoDao(db, loopback.unreachableDb));
  const service = watched('service', new DemoService(dao, db));

  const exhibits = [
    ...layerExhibits(service),
    handlerExhibit(service),
    adviceExhibit(),
    responseExhibit(),
    answerExhibit(),
    formatExhibit(),
    inputExhibit(),
    bugExhibit(service),
    transactionExhibit(service),
    contractExhibit(CONTRACTS),
    outsideExhibit(service, loopback),
  ];
  return {
    scenarios: exhibits.flatMap((exhibit) => exhibit.scenarios),
    controllers: [
      galleryPages(exhibits, recorder, PUBLIC_URL),
      ...exhibits.flatMap((e) => e.controllers),
    ],
    advices: exhibits.flatMap((exhibit) => exhibit.advices ?? []),
    isRecording: recorder.isRecording,
    report: recorder.report,
    watchLine: recorder.watchLine,
    close: loopback.close,
  };
}

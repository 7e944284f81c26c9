import type { Feature, FeatureParts, SharedParts } from '../feature.js';
import { watched } from '../monitoring/origin.js';
import { flag } from '../process/settings.js';
import { DemoDao } from './demo.dao.js';
import { DemoService } from './demo.service.js';
import { adviceExhibit } from './exhibits/advices.js';
import { answerExhibit } from './exhibits/answers.js';
import { bugExhibit } from './exhibits/bugs.js';
import { contractExhibit } from './exhibits/contracts.js';
import { foreignKeyExhibit } from './exhibits/foreign-keys.js';
import { formatExhibit } from './exhibits/formats.js';
import { handlerExhibit } from './exhibits/handlers.js';
import { inputExhibit } from './exhibits/input.js';
import { layerExhibits } from './exhibits/layers.js';
import { outsideExhibit } from './exhibits/outside.js';
import { responseExhibit } from './exhibits/responses.js';
import { transactionExhibit } from './exhibits/transactions.js';
import { galleryPages } from './gallery.pages.js';
import { GRID } from './grid.js';
import { createLoopback } from './loopback.js';
import { createRecorder } from './recorder.js';
import { ShelfDao } from './shelf.dao.js';
import { ShelfService } from './shelf.service.js';

export const galleryFeature: Feature<{ GALLERY: boolean }> = {
  settings: { GALLERY: flag.default(true) },
  create: (shared) => (shared.settings.GALLERY ? createGallery(shared) : {}),
};

function createGallery({ db, settings: { CONTRACTS, PUBLIC_URL } }: SharedParts): FeatureParts {
  const loopback = createLoopback();
  const recorder = createRecorder();
  const dao = watched('dao', new DemoDao(db, loopback.unreachableDb));
  const service = watched('service', new DemoService(dao, db));

  const exhibits = [
    ...layerExhibits(service),
    handlerExhibit(service),
    adviceExhibit(service),
    responseExhibit(),
    answerExhibit(),
    formatExhibit(),
    inputExhibit(),
    bugExhibit(service),
    transactionExhibit(service),
    foreignKeyExhibit(watched('service', new ShelfService(watched('dao', new ShelfDao(db)), db))),
    contractExhibit(CONTRACTS),
    outsideExhibit(service, loopback),
  ];
  return {
    prefix: '/demo',
    section: {
      href: '/demo',
      label: 'Gallery',
      summary: 'Real failures, and why each got its answer.',
    },
    model: { homePartial: '/gallery/home', grid: GRID },
    examples: exhibits
      .flatMap((exhibit) => exhibit.scenarios)
      // A scenario that recovers with a 200 does not show what its code's error looks like.
      .filter(({ status }) => status >= 400)
      .map(({ code, title, explainPath }) => ({ code, title, href: explainPath })),
    controllers: [
      galleryPages(exhibits, recorder, PUBLIC_URL),
      ...exhibits.flatMap((e) => e.controllers),
    ],
    advices: exhibits.flatMap((exhibit) => exhibit.advices ?? []),
    explain: recorder.isRecording,
    report: recorder.report,
    watchLine: recorder.watchLine,
    close: loopback.close,
  };
}

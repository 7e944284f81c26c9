import { demoController, RULE, scenariosIn, type Exhibit } from '../scenario.js';
import type { ShelfService } from '../shelf.service.js';

const scenarios = scenariosIn(import.meta.url, [
  {
    title: 'Deleting a row that others refer to',
    path: '/demo/foreign-keys/referenced',
    status: 409,
    code: 'STILL_REFERENCED',
    spring: 'DataIntegrityViolationException',
    passages: [
      { title: 'The service', start: 'removeFullShelf', file: 'src/gallery/shelf.service.ts' },
    ],
    lesson:
      'A book still stands on the shelf, so the database refuses. The service does nothing about it: the DAO error declares its own 409.',
  },
  {
    ...RULE,
    title: 'Referring to a row that is missing',
    path: '/demo/foreign-keys/missing',
    spring: 'DataIntegrityViolationException',
    lesson:
      'The DAO throws ParentMissing. Only the service knows what that means to the user, so it throws its own error, and keeps the cause.',
  },
]);

export function foreignKeyExhibit(shelves: ShelfService): Exhibit {
  const library = demoController({ name: 'library', prefix: '/foreign-keys' })
    .get('/referenced', () => shelves.removeFullShelf())
    .get('/missing', () => shelves.shelveBook(2));

  return {
    title: 'Foreign keys',
    intro:
      'The database enforces the rule in the write itself. The client never sees the name of the constraint.',
    scenarios,
    controllers: [library],
  };
}

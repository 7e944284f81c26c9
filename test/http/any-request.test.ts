import { SANDBOX } from '../../src/http/guards.js';
import { testAnyRequestTo } from '../support/any-request.js';
import { startApp } from '../support/app.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });

// The routes of a sandbox may fail on purpose.
const routes = app.controllers
  .filter(({ tags }) => !tags.includes(SANDBOX))
  .flatMap((controller) => controller.routes)
  .map(({ method, path }) => [method.toUpperCase(), path]);

await testAnyRequestTo(app, [...routes, ['GET', '/:any']]);

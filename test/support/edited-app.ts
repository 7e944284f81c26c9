import fs from 'node:fs';
import { expect } from 'vitest';
import { removeFolder, temporaryFolder } from './folders.js';
import { ROOT } from './process.js';

/** The `createApp` of a copy of src/app.ts, with each piece of code put before the line that it names. */
export async function appEditedWith(insertions) {
  let source = fs.readFileSync(`${ROOT}/src/app.ts`, 'utf8');
  for (const [line, code] of Object.entries(insertions)) {
    expect(source).toContain(line);
    source = source.replace(line, () => `${code}\n${line}`);
  }
  const folder = temporaryFolder();
  fs.symlinkSync(`${ROOT}/node_modules`, `${folder}/node_modules`);
  const kernel = "import * as kernel from './advice/index.js';\n";
  fs.writeFileSync(
    `${folder}/app.ts`,
    (kernel + source).replaceAll("from './", `from '${ROOT}/src/`),
  );
  try {
    return (await import(`${folder}/app.ts`)).createApp;
  } finally {
    removeFolder(folder);
  }
}

/** Where middleware usually goes, and where routes do. */
export const [BEFORE_ROUTES, AFTER_ROUTES] = ['useViews(app', 'app.use(noIcon, errors.end)'];

/** The app with a route for each kind of failure, such as `/fail/bug`. */
export function failingApp() {
  return appEditedWith({
    'const listed': `import { BusinessRuleViolated } from './errors/service.errors.js';
      import { DatabaseUnavailable } from './errors/dao.errors.js';
      import { watched } from './monitoring/origin.js';`,
    [AFTER_ROUTES]: `
      const dao = watched('dao', { bug() { throw new RangeError('A bug.'); } });
      const theirs = { response: { status: 500, body: 'billing.internal' } };
      const failing = kernel.controller({ name: 'failing', prefix: '/fail' })
        .get('/bug', () => dao.bug())
        .get('/rule', () => { throw new BusinessRuleViolated('Not today.'); })
        .get('/database', () => db.query((prisma) => prisma.$queryRawUnsafe('TABLE nope')))
        .get('/outage', () => { throw new DatabaseUnavailable(); })
        .get('/upstream', () => { throw new kernel.UpstreamInternalServerError('They answered 500.', theirs); })
        .get('/slow', () => new Promise(() => undefined))
        .get('/template', () => dao.bug(), { handlers: (route) => route.otherwise({ view: 'partials/field' }) });
      errors.mount(app, [failing]);`,
  });
}

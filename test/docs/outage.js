// Loaded before the app. While its folder has a file called `outage`, the embedded database seems to be down.
import fs from 'node:fs';
import { PGlite } from '@electric-sql/pglite';

for (const name of ['query', 'transaction']) {
  const method = PGlite.prototype[name];
  PGlite.prototype[name] = function (...args) {
    if (fs.existsSync('outage')) return Promise.reject(new Error('Connection terminated'));
    return method.apply(this, args);
  };
}

// Express does not export its version, and the kernel never imports it.
import type { Application } from 'express';

/** Only Express 4 makes its router lazily. */
export function isExpress4(app: Application): boolean {
  return 'lazyrouter' in app;
}

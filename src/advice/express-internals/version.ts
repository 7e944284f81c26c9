// Express has no version at run time. Only Express 4 makes its router lazily.
// Express does not export its version, and the kernel never imports it.
import type { Application } from 'express';

export function isExpress4(app: Application): boolean {
  return 'lazyrouter' in app;
}

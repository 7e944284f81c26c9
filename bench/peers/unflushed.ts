// Faultline itself, except that it never waits for the disk.
import fs from 'node:fs';

fs.fsyncSync = (): void => undefined;
await import(new URL('../../dist/main.js', import.meta.url).href);

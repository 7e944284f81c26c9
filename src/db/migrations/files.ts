import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { memberOf } from '../../advice/index.js';
import { packageFile } from '../../process/package-files.js';
import { StartupError } from '../../process/startup-error.js';

export const MIGRATIONS_FOLDER = packageFile('prisma/migrations');

export interface Migration {
  readonly name: string;
  readonly script: string;
  /** Git may convert line endings, so there are three: with LF, with CRLF, and of the file as it is. */
  readonly checksums: readonly string[];
}

export async function readMigrations(folder = MIGRATIONS_FOLDER): Promise<Migration[]> {
  const entries = await fs.readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return await Promise.all(names.sort().map((name) => readMigration(folder, name)));
}

async function readMigration(folder: string, name: string): Promise<Migration> {
  const file = path.join(folder, name, 'migration.sql');
  const script = await fs.readFile(file, 'utf8').catch((cause: unknown) => {
    const code = String(memberOf(cause, 'code'));
    const problem =
      code === 'ENOENT'
        ? 'is missing. Restore it, or delete its folder'
        : `cannot be read (${code})`;
    throw new StartupError(`The migration ${file} ${problem}.`, { cause });
  });
  const checksums = [script.replaceAll('\r\n', '\n'), script.replace(/\r?\n/g, '\r\n'), script].map(
    (text) => createHash('sha256').update(text).digest('hex'),
  );
  return { name, script, checksums };
}

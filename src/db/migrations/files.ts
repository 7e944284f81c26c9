import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { packageFile } from '../../process/package-files.js';

export const MIGRATIONS_FOLDER = packageFile('prisma/migrations');

export interface Migration {
  readonly name: string;
  readonly script: string;
  readonly checksum: string;
}

/** Comments, quoted text and names, dollar-quoted bodies, and then the statements that are sought. */
const TOKEN =
  /--.*|\/\*[^]*?\*\/|\bE'(?:\\[^]|[^'\\])*'|'[^']*'|"[^"]*"|(\$\w*\$)[^]*?\1|\b((?:BEGIN|START|COMMIT)(?:\s+(?:TRANSACTION|WORK))?\s*;)/gi;

export async function readMigrations(folder = MIGRATIONS_FOLDER): Promise<Migration[]> {
  const entries = await fs.readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return await Promise.all(
    names.sort().map(async (name) => {
      const text = await fs.readFile(path.join(folder, name, 'migration.sql'), 'utf8');
      // So that a checkout with other line endings has the same checksums.
      const script = text.replaceAll('\r\n', '\n');
      return { name, script, checksum: createHash('sha256').update(script).digest('hex') };
    }),
  );
}

/** The script without Prisma's own BEGIN and COMMIT, which would end its caller's transaction. */
export function bodyOf({ script }: Migration): string {
  return script.replace(TOKEN, (token, _tag, control?: string) => (control ? '' : token));
}

/** The body as one statement. Inside EXECUTE, the database refuses any other spelling of those two. */
export function asOneStatement(migration: Migration): string {
  const [outer, inner] = [`$do_${migration.checksum}$`, `$sql_${migration.checksum}$`];
  return `DO ${outer} BEGIN EXECUTE ${inner}${bodyOf(migration)}${inner}; END ${outer}`;
}

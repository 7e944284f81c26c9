import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { Fault, memberOf, type Layer } from '../advice/index.js';
import type { Database } from '../db/client.js';
import { BusinessRuleViolated } from '../errors/service.errors.js';
import { packageFile } from '../process/package-files.js';
import type { Kind } from './grid.js';

export class FileUnreadable extends Fault {
  static override readonly layer: Layer = 'dao';
}

export class FileForbidden extends FileUnreadable {}

const PUBLIC_FOLDER = packageFile('public/');

/** Fails for real. Its one write is always rolled back. */
export class DemoDao {
  constructor(
    private readonly db: Database,
    private readonly unreachableDb: () => Promise<Database>,
  ) {}

  async fail(kind: Kind): Promise<void> {
    if (kind === 'custom') throw new BusinessRuleViolated('An archived ledger cannot be reopened.');
    if (kind === 'unknown') throw new RangeError('The cursor ran past the last row.');
    await this.db.query((prisma) => prisma.$queryRaw`SELECT * FROM "NoSuchTable"`);
  }

  /** The id is given, and negative, so that the sequence of real ids does not move. */
  async insertPost(id: number): Promise<void> {
    const data = { id, title: `Part ${id}`, description: 'Never stored', content: 'Never stored' };
    await this.db.query(({ post }) => post.create({ data }));
  }

  countPosts(id: number): Promise<number> {
    return this.db.query(({ post }) => post.count({ where: { id } }));
  }

  async queryUnreachable(): Promise<void> {
    const db = await this.unreachableDb();
    await db.ping();
  }

  async readPublicFile(name: string): Promise<string> {
    const file = path.resolve(PUBLIC_FOLDER, name);
    if (!file.startsWith(PUBLIC_FOLDER)) throw new FileForbidden('The file is not a public one.');
    try {
      return await readFile(file, 'utf8');
    } catch (cause) {
      throw memberOf(cause, 'code') === 'EACCES'
        ? new FileForbidden('The system refused to open the file.', { cause })
        : new FileUnreadable('The file could not be read.', { cause });
    }
  }
}

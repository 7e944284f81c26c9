import type { Database } from '../db/client.js';
import type { Post as Row } from '../db/generated/client.js';
import type { Page } from '../db/paging.js';
import { findPage, rowId } from '../db/queries.js';
import {
  atVersion,
  NEXT_REVISION,
  versionOf,
  type VersionCondition,
  type Versioned,
} from '../db/versions.js';
import type { Post, PostInput, PostQuery } from './post.schema.js';

export class PostDao {
  constructor(private readonly db: Database) {}

  findPage(query: PostQuery): Promise<Page<Versioned<Post>>> {
    return this.db.query(({ post }) =>
      findPage(query, {
        unique: ['id', 'title'],
        count: () => post.count(),
        read: async (window) => (await post.findMany(window)).map(fromRow),
      }),
    );
  }

  async findById(id: bigint): Promise<Versioned<Post> | null> {
    const row = await this.db.lookUp(({ post }) => post.findUnique({ where: { id: rowId(id) } }));
    return row && fromRow(row);
  }

  async insert(data: PostInput): Promise<Versioned<Post>> {
    return fromRow(await this.db.query(({ post }) => post.create({ data })));
  }

  async update(
    id: bigint,
    input: PostInput,
    condition?: VersionCondition,
  ): Promise<Versioned<Post>> {
    const where = { id: rowId(id), AND: atVersion(condition) };
    const data = { ...input, ...NEXT_REVISION };
    return fromRow(await this.db.query(({ post }) => post.update({ where, data })));
  }

  async delete(id: bigint, condition?: VersionCondition): Promise<void> {
    const where = { id: rowId(id), AND: atVersion(condition) };
    await this.db.query(({ post }) => post.delete({ where, select: { id: true } }));
  }
}

/** Members are named one by one, so that a new column is not published by accident. */
function fromRow(row: Row): Versioned<Post> {
  const { id, title, description, content, createdAt, updatedAt } = row;
  return { id, title, description, content, createdAt, updatedAt, version: versionOf(row) };
}

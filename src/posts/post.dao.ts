import type { Database } from '../db/client.js';
import type { Page } from '../db/paging.js';
import { findPage, rowId } from '../db/queries.js';
import type { Post, PostInput, PostQuery } from './post.schema.js';

/** Named one by one, so that a new column is not published by accident. */
const select = {
  id: true,
  title: true,
  description: true,
  content: true,
  createdAt: true,
  updatedAt: true,
} as const;

export class PostDao {
  constructor(private readonly db: Database) {}

  findPage(query: PostQuery): Promise<Page<Post>> {
    return this.db.query(({ post }) =>
      findPage(query, {
        unique: ['id', 'title'],
        count: () => post.count(),
        read: (window) => post.findMany({ select, ...window }),
      }),
    );
  }

  findById(id: bigint): Promise<Post | null> {
    return this.db.lookUp(({ post }) => post.findUnique({ where: { id: rowId(id) }, select }));
  }

  insert(data: PostInput): Promise<Post> {
    return this.db.query(({ post }) => post.create({ data, select }));
  }

  update(id: bigint, data: PostInput): Promise<Post> {
    return this.db.query(({ post }) => post.update({ where: { id: rowId(id) }, data, select }));
  }

  async delete(id: bigint): Promise<void> {
    await this.db.query(({ post }) =>
      post.delete({ where: { id: rowId(id) }, select: { id: true } }),
    );
  }
}

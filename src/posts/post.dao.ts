import type { Database } from '../db/client.js';
import { findPage, rowId } from '../db/queries.js';
import type { Page } from '../paging.js';
import type { Post, PostInput, PostQuery } from './post.schema.js';

export class PostDao {
  constructor(private readonly db: Database) {}

  findPage(query: PostQuery): Promise<Page<Post>> {
    return this.db.query(({ post }) =>
      findPage(query, {
        unique: ['id', 'title'],
        count: () => post.count(),
        read: (window) => post.findMany(window),
      }),
    );
  }

  findById(id: bigint): Promise<Post | null> {
    return this.db.lookUp(({ post }) => post.findUnique({ where: { id: rowId(id) } }));
  }

  insert(data: PostInput): Promise<Post> {
    return this.db.query(({ post }) => post.create({ data }));
  }

  update(id: bigint, data: PostInput): Promise<Post> {
    return this.db.query(({ post }) => post.update({ where: { id: rowId(id) }, data }));
  }

  async delete(id: bigint): Promise<void> {
    await this.db.query(({ post }) =>
      post.delete({ where: { id: rowId(id) }, select: { id: true } }),
    );
  }
}

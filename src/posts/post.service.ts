import type { Page } from '../db/paging.js';
import { DuplicateKey, RecordMissing } from '../errors/dao.errors.js';
import { ServiceFailure } from '../errors/service.errors.js';
import type { PostDao } from './post.dao.js';
import { PostNotFound, PostTitleTaken } from './post.errors.js';
import type { Post, PostInput, PostQuery } from './post.schema.js';

export class PostService {
  constructor(private readonly dao: PostDao) {}

  list(query: PostQuery): Promise<Page<Post>> {
    return this.dao.findPage(query);
  }

  async get(id: bigint): Promise<Post> {
    const post = await this.dao.findById(id);
    if (!post) throw new PostNotFound(id);
    return post;
  }

  create(input: PostInput): Promise<Post> {
    return this.dao.insert(input).catch(explainFailedWrite);
  }

  update(id: bigint, input: PostInput): Promise<Post> {
    return this.dao.update(id, input).catch(explainMiss(id));
  }

  delete(id: bigint): Promise<void> {
    return this.dao.delete(id).catch(explainMiss(id));
  }
}

/** The database decides, in the write itself. These two say what its refusal means for a post. */
function explainMiss(id: bigint): (cause: unknown) => never {
  return (cause) => {
    if (cause instanceof RecordMissing) throw new PostNotFound(id, { cause });
    return explainFailedWrite(cause);
  };
}

function explainFailedWrite(cause: unknown): never {
  if (cause instanceof DuplicateKey && cause.column === 'title') {
    throw new PostTitleTaken({ cause });
  }
  throw new ServiceFailure('The post could not be written.', { cause });
}

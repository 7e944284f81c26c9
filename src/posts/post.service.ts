import type { Page } from '../db/paging.js';
import type { VersionCondition, Versioned } from '../db/versions.js';
import { DuplicateKey, RecordMissing } from '../errors/dao.errors.js';
import { EditConflict, ServiceFailure } from '../errors/service.errors.js';
import type { PostDao } from './post.dao.js';
import { PostNotFound, PostTitleTaken } from './post.errors.js';
import type { Post, PostInput, PostQuery } from './post.schema.js';

export class PostService {
  constructor(private readonly dao: PostDao) {}

  list(query: PostQuery): Promise<Page<Versioned<Post>>> {
    return this.dao.findPage(query);
  }

  async get(id: bigint): Promise<Versioned<Post>> {
    const post = await this.dao.findById(id);
    if (!post) throw new PostNotFound(id);
    return post;
  }

  create(input: PostInput): Promise<Versioned<Post>> {
    return this.dao.insert(input).catch(onFailedWrite);
  }

  update(id: bigint, input: PostInput, condition?: VersionCondition): Promise<Versioned<Post>> {
    return this.dao.update(id, input, condition).catch(this.#onFailedChange(id, condition));
  }

  delete(id: bigint, condition?: VersionCondition): Promise<void> {
    return this.dao.delete(id, condition).catch(this.#onFailedChange(id, condition));
  }

  /** If the write matched no row, look the post up to learn whether it is missing or was changed. */
  #onFailedChange(id: bigint, condition?: VersionCondition): (cause: unknown) => Promise<never> {
    return async (cause) => {
      if (!(cause instanceof RecordMissing)) return onFailedWrite(cause);
      if (condition && (await this.dao.findById(id))) throw new EditConflict('post', { cause });
      throw new PostNotFound(id, { cause });
    };
  }
}

function onFailedWrite(cause: unknown): never {
  if (cause instanceof DuplicateKey && cause.column === 'title') {
    throw new PostTitleTaken({ cause });
  }
  throw new ServiceFailure('The post could not be written.', { cause });
}

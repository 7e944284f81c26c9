import type { Declaration } from '../advice/index.js';
import { NotFound, ValueTaken } from '../errors/service.errors.js';

export class PostNotFound extends NotFound {
  static override readonly declares: Declaration = {
    status: 404,
    code: 'POST_NOT_FOUND',
    meaning: 'No post has this id. It may have been deleted.',
    remedy: 'Check the id, or look for the post in the list of posts.',
  };

  constructor(id: bigint, options?: ErrorOptions) {
    super('Post', id, options);
  }
}

export class PostTitleTaken extends ValueTaken {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'POST_TITLE_TAKEN',
    meaning: 'Another post has this title.',
    remedy: 'Choose a different title, or edit the post that has it.',
  };

  constructor(options?: ErrorOptions) {
    super('post', 'title', options);
  }
}

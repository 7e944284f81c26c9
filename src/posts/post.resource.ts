import type { Database } from '../db/client.js';
import { watched } from '../errors/origin.js';
import { PostNotFound, PostTitleTaken } from '../errors/service.errors.js';
import { crudOperations } from '../http/openapi/operations.js';
import type { Resource } from '../http/resource.js';
import { POST_DELETED, postController } from './post.controller.js';
import { PostDao } from './post.dao.js';
import { postPages } from './post.pages.js';
import { postInput, postQuery, postSchema } from './post.schema.js';
import { PostService } from './post.service.js';

const operations = crudOperations({
  name: 'Post',
  path: '/api/posts',
  item: postSchema,
  input: postInput,
  query: postQuery,
  deleted: POST_DELETED,
  notFound: PostNotFound,
  taken: [PostTitleTaken],
});

export function postResource(db: Database): Resource {
  const dao = watched('dao', new PostDao(db));
  const service = watched('service', new PostService(dao));
  return {
    controllers: [postController(service), postPages(service)],
    api: { tag: 'Posts', operations },
  };
}

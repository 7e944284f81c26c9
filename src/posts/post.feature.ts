import { advice } from '../advice/index.js';
import type { Feature } from '../feature.js';
import { crudOperations } from '../http/openapi/operations.js';
import { watched } from '../monitoring/origin.js';
import { POST_DELETED, postController } from './post.controller.js';
import { PostDao } from './post.dao.js';
import * as errors from './post.errors.js';
import { postPages } from './post.pages.js';
import { postInput, postQuery, postSchema } from './post.schema.js';
import { seedPosts } from './post.seed.js';
import { PostService } from './post.service.js';

const operations = crudOperations({
  name: 'Post',
  path: '/api/posts',
  item: postSchema,
  input: postInput,
  updateExample: { title: 'Fail better', description: 'A second try.', content: 'Say what to do.' },
  query: postQuery,
  deleted: POST_DELETED,
  notFound: errors.PostNotFound,
  taken: [errors.PostTitleTaken],
});

const errorExamples = [new errors.PostNotFound(1n), new errors.PostTitleTaken()];

export const postFeature: Feature = {
  errors,
  seed: seedPosts,
  create({ db, writes }) {
    const dao = watched('dao', new PostDao(db));
    const service = watched('service', new PostService(dao));
    const controllers = [postController(service, writes.api), postPages(service, writes.form)];
    const links = advice({ name: 'posts', appliesTo: { controllers } }).on(errors.PostNotFound, {
      model: { notFoundLink: ['/posts', 'Read the blog'] },
    });
    return {
      controllers,
      advices: [links],
      api: { tag: 'Posts', operations, errorExamples },
      section: {
        href: '/posts',
        label: 'Blog',
        summary: 'Forms that give your text back after a mistake or a conflict.',
      },
    };
  },
};

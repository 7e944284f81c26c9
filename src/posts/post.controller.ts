import type { Controller } from '../advice/index.js';
import { bindId, bindJson, bindQuery } from '../http/binding/bind.js';
import { restController } from '../http/resource.js';
import { postInput, postQuery } from './post.schema.js';
import type { PostService } from './post.service.js';

export const POST_DELETED = 'Post entity deleted successfully.';

export function postController(posts: PostService): Controller {
  return restController({ name: 'posts', prefix: '/posts' })
    .get('/', async (req, res) => {
      res.json(await posts.list(bindQuery(req, postQuery)));
    })
    .post('/', async (req, res) => {
      const post = await posts.create(await bindJson(req, postInput));
      res.status(201).location(`/api/posts/${post.id}`).json(post);
    })
    .get('/:id', async (req, res) => {
      res.json(await posts.get(bindId(req)));
    })
    .put('/:id', async (req, res) => {
      res.json(await posts.update(bindId(req), await bindJson(req, postInput)));
    })
    .delete('/:id', async (req, res) => {
      await posts.delete(bindId(req));
      res.type('text').send(POST_DELETED);
    });
}

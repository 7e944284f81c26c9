import type { Controller } from '../advice/index.js';
import { bindId, bindJson, bindQuery } from '../http/binding/bind.js';
import { restController } from '../http/rest.js';
import { created, ok, okPage, okText, send } from '../http/writes/reply.js';
import type { Change, Write } from '../http/writes/writes.js';
import { postInput, postQuery } from './post.schema.js';
import type { PostService } from './post.service.js';

export const POST_DELETED = 'Post entity deleted successfully.';

export function postController(posts: PostService, write: Write): Controller {
  const create: Change = async (req) => {
    const post = await posts.create(await bindJson(req, postInput));
    return created(`/api/posts/${post.id}`, post);
  };

  const update: Change = async (req, condition) =>
    ok(await posts.update(bindId(req), await bindJson(req, postInput), condition));

  const remove: Change = async (req, condition) => {
    await posts.delete(bindId(req), condition);
    return okText(POST_DELETED);
  };

  return restController({ name: 'posts', prefix: '/posts' })
    .get('/', async (req, res) => {
      send(res, okPage(await posts.list(bindQuery(req, postQuery))));
    })
    .post('/', write(create))
    .get('/:id', async (req, res) => {
      send(res, ok(await posts.get(bindId(req))));
    })
    .put('/:id', write(update))
    .delete('/:id', write(remove));
}

import { controller, type Controller } from '../advice/index.js';
import { bindForm, bindId, bindQuery } from '../http/binding/bind.js';
import {
  askAgain,
  backToForm,
  backToNewForm,
  showEditForm,
  type ReadCreated,
  type ReadStored,
} from '../http/forms.js';
import { takeNotice } from '../http/notices.js';
import { seeCreated, seeOther } from '../http/writes/reply.js';
import { editable } from '../http/writes/submission.js';
import type { Change, Write } from '../http/writes/writes.js';
import { postInput, postQuery } from './post.schema.js';
import type { PostService } from './post.service.js';

export function postPages(posts: PostService, write: Write): Controller {
  const stored: ReadStored = async (req) => {
    const { version, title, description, content } = await posts.get(bindId(req));
    return editable(version, { title, description, content });
  };

  const created: ReadCreated = (id) => posts.get(BigInt(id));

  const create: Change = async (req) => {
    const post = await posts.create(await bindForm(req, postInput));
    return seeCreated(`/posts/${post.id}`, post.id, post);
  };

  const update: Change = async (req, condition) => {
    const post = await posts.update(bindId(req), await bindForm(req, postInput), condition);
    return seeOther(`/posts/${post.id}`, 'saved', post);
  };

  const remove: Change = async (req, condition) => {
    await posts.delete(bindId(req), condition);
    return seeOther('/posts', 'deleted');
  };

  return controller({ name: 'postPages', prefix: '/posts' })
    .get('/', async (req, res) => {
      const query = bindQuery(req, postQuery);
      res.render('posts/list', {
        query,
        page: await posts.list(query),
        notice: takeNotice(req, res),
      });
    })
    .get('/new', (_req, res) => {
      res.render('posts/form', { id: undefined, values: {} });
    })
    .get('/:id', async (req, res) => {
      res.render('posts/show', {
        post: await posts.get(bindId(req)),
        notice: takeNotice(req, res),
      });
    })
    .get('/:id/edit', async (req, res) => {
      showEditForm(res, 'posts/form', bindId(req), await stored(req));
    })
    .get('/:id/delete', async (req, res) => {
      res.render('posts/delete', { post: await posts.get(bindId(req)) });
    })
    .post('/', write(create), backToNewForm('posts/form', created))
    .post('/:id', write(update), backToForm('posts/form', stored))
    .post('/:id/delete', write(remove), askAgain('posts/changed', 'Delete', stored));
}

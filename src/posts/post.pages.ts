import { controller, type Controller } from '../advice/index.js';
import { bindForm, bindId, bindQuery } from '../http/binding/bind.js';
import { backToForm } from '../http/forms.js';
import { redirectWithNotice, takeNotice } from '../http/notices.js';
import { postInput, postQuery } from './post.schema.js';
import type { PostService } from './post.service.js';

export function postPages(posts: PostService): Controller {
  return controller({ name: 'postPages', prefix: '/posts' })
    .otherwise(backToForm('posts/form'))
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
      const post = await posts.get(bindId(req));
      res.render('posts/form', { id: post.id, values: post });
    })
    .get('/:id/delete', async (req, res) => {
      res.render('posts/delete', { post: await posts.get(bindId(req)) });
    })
    .post('/', async (req, res) => {
      const post = await posts.create(await bindForm(req, postInput));
      redirectWithNotice(res, `/posts/${post.id}`, 'saved');
    })
    .post('/:id', async (req, res) => {
      const post = await posts.update(bindId(req), await bindForm(req, postInput));
      redirectWithNotice(res, `/posts/${post.id}`, 'saved');
    })
    .post('/:id/delete', async (req, res) => {
      await posts.delete(bindId(req));
      redirectWithNotice(res, '/posts', 'deleted');
    });
}

import ejs from 'ejs';
import express, { type ErrorRequestHandler } from 'express';
import helmet from 'helmet';
import { pinoHttp } from 'pino-http';
import { ZodError } from 'zod';
import * as shared from './shared.js';

class NotFoundError extends Error {}

const app = express();
app.engine('ejs', (file, model, done) => {
  ejs.renderFile(file, model, { root: shared.views, cache: true }, done);
});
app.set('views', shared.views).set('view engine', 'ejs');
app.use(pinoHttp(), helmet(shared.helmetOptions), express.json({ limit: '1mb' }));

app.get('/api/posts/:id', async (req, res) => {
  const post = await shared.findPost(shared.postId.parse(req.params.id));
  if (!post) throw new NotFoundError(`Post not found with id : '${req.params.id}'`);
  res.json(post);
});

app.post('/api/posts', async (req, res) => {
  res.status(201).json(await shared.createPost(shared.postInput.parse(req.body)));
});

// As in Express's FAQ, an unknown route is answered directly, and throws nothing.
app.use((req, res) => {
  res.status(404);
  if (shared.wantsPage(req.get('Accept'))) res.render('errors/404', shared.notFoundPage(req.path));
  else res.json(shared.errorBody(404, 'There is nothing at this address.', req.path));
});

const onError: ErrorRequestHandler = (error: Error, req, res, _next) => {
  if (error instanceof ZodError) {
    res
      .status(400)
      .json(shared.errorBody(400, 'Invalid body', req.path, shared.fieldErrors(error)));
    return;
  }
  const status = error instanceof NotFoundError ? 404 : 500;
  res.status(status).json(shared.errorBody(status, error.message, req.path));
};
app.use(onError).listen(shared.port, shared.host);

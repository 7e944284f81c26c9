import helmet from '@fastify/helmet';
import Fastify from 'fastify';
import { ZodError } from 'zod';
import * as shared from './shared.js';

class NotFoundError extends Error {}

const app = Fastify({ logger: true });
await app.register(helmet, shared.helmetOptions);

app.get<{ Params: { id: string } }>('/api/posts/:id', async ({ params }) => {
  const post = await shared.findPost(shared.postId.parse(params.id));
  if (!post) throw new NotFoundError(`Post not found with id : '${params.id}'`);
  return post;
});

app.post('/api/posts', async ({ body }, reply) =>
  reply.code(201).send(await shared.createPost(shared.postInput.parse(body))),
);

app.setNotFoundHandler(({ url }, reply) => {
  reply.code(404).send(shared.errorBody(404, 'There is nothing at this address.', url));
});

app.setErrorHandler((error: Error, { url }, reply) => {
  if (error instanceof ZodError) {
    reply.code(400).send(shared.errorBody(400, 'Invalid body', url, shared.fieldErrors(error)));
    return;
  }
  const status = error instanceof NotFoundError ? 404 : 500;
  reply.code(status).send(shared.errorBody(status, error.message, url));
});

await app.listen({ port: shared.port, host: shared.host });

// The ceiling: the same answers, with no routing, headers, logging or templates.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { errorBody, fieldErrors, findPost, host, port, postInput } from './shared.js';

createServer((req, res) => {
  const { url = '', method } = req;
  const send = (status: number, body: object): void => {
    res.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  };
  const notFound = (): void => {
    send(404, errorBody(404, 'Not found', url));
  };

  if (method === 'POST') {
    void json(req).then(
      (body) => {
        const { error } = postInput.safeParse(body);
        send(400, errorBody(400, 'Invalid body', url, error && fieldErrors(error)));
      },
      () => res.destroy(),
    );
  } else if (url.startsWith('/api/posts/')) {
    void findPost(Number(url.split('/').pop())).then((post) => {
      if (post) send(200, post);
      else notFound();
    });
  } else notFound();
}).listen(port, host);

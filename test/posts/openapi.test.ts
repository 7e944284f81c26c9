import { startApp } from '../support/app.js';
import { aPost } from '../support/samples.js';
import { testResponsesFitDocument } from '../support/contract.js';

await testResponsesFitDocument(await startApp(), {
  table: 'Post',
  list: '/api/posts',
  sample: aPost,
  taken: { title: 'Let the database say no' },
});

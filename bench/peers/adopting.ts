// One bare Express app: as it is, with errorHandler(), and with createServer as well.
import http from 'node:http';
import express from 'express';
import createError from 'http-errors';
import { createServer, errorHandler, StatusError } from '../../dist/advice/index.js';

const { SERVER_NAME, PORT } = process.env;
const isBare = SERVER_NAME === 'bare Express';

const app = express()
  .get('/ok', (_req, res) => {
    res.json({ id: 1, name: 'Rex' });
  })
  .get('/missing', () => {
    throw isBare ? createError(404, 'No such pet.') : new StatusError(404, 'No such pet.');
  });
if (!isBare) app.use(errorHandler());

(SERVER_NAME === 'createServer' ? createServer(app) : http.createServer(app)).listen(
  Number(PORT),
  '127.0.0.1',
);

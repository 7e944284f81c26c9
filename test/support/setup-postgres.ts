import { startPostgres } from '../../scripts/postgres-server.js';

export default async function setup({ provide }) {
  const server = await startPostgres();
  provide('postgresUrl', server.url);
  return server.destroy;
}

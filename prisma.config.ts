import { defineConfig } from 'prisma/config';

// `generate` never runs the native schema engine, yet downloads it unless this names some file.
if (process.argv.includes('generate')) {
  process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;
}

export default defineConfig({
  schema: 'prisma/schema.prisma',
  migrations: { path: 'prisma/migrations' },
});

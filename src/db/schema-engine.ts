import fs from 'node:fs/promises';
import path from 'node:path';
import {
  bindMigrationAwareSqlAdapterFactory,
  type SqlMigrationAwareDriverAdapterFactory,
} from '@prisma/driver-adapter-utils';
import type { MigrationList, SchemaEngine, SchemaFilter } from '@prisma/schema-engine-wasm';
import { dependencyFile, packageFile } from '../process/package-files.js';

export const MIGRATIONS_FOLDER = packageFile('prisma/migrations');
export const WHOLE_SCHEMA: SchemaFilter = { externalTables: [], externalEnums: [] };

const GLUE = '@prisma/schema-engine-wasm/schema_engine_bg';

interface Glue extends WebAssembly.ModuleImports {
  readonly SchemaEngine: typeof SchemaEngine;
  readonly __wbg_set_wasm: (exports: WebAssembly.Exports) => void;
}

let loading: Promise<Glue> | undefined;

async function loadEngine(): Promise<Glue> {
  const glue = (await import(GLUE)) as Glue;
  const wasm = await fs.readFile(dependencyFile(GLUE).replace(/\.js$/, '.wasm'));
  const { instance } = await WebAssembly.instantiate(wasm, { './schema_engine_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as (() => void) | undefined)?.();
  return glue;
}

/** Prisma's own migration engine as WebAssembly. The native one would have to be downloaded. */
export async function schemaEngine(
  adapter: SqlMigrationAwareDriverAdapterFactory,
  datamodels?: [string, string][],
): Promise<SchemaEngine> {
  const glue = await (loading ??= loadEngine());
  const ignoreLog = (): void => undefined;
  const bound = bindMigrationAwareSqlAdapterFactory(adapter);
  return await glue.SchemaEngine.new({ datamodels }, ignoreLog, bound);
}

export interface Migration {
  readonly name: string;
  readonly script: string;
}

export async function readMigrations(): Promise<Migration[]> {
  const entries = await fs.readdir(MIGRATIONS_FOLDER, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return await Promise.all(
    names.sort().map(async (name) => {
      const script = await fs.readFile(path.join(MIGRATIONS_FOLDER, name, 'migration.sql'), 'utf8');
      // So that a checkout with other line endings has the same checksums.
      return { name, script: script.replaceAll('\r\n', '\n') };
    }),
  );
}

export function toMigrationList(migrations: readonly Migration[]): MigrationList {
  return {
    baseDir: MIGRATIONS_FOLDER,
    lockfile: { path: 'migration_lock.toml', content: 'provider = "postgresql"' },
    shadowDbInitScript: '',
    migrationDirectories: migrations.map(({ name, script }) => ({
      path: name,
      migrationFile: { path: 'migration.sql', content: { tag: 'ok', value: script } },
    })),
  };
}

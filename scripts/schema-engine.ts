import fs from 'node:fs/promises';
import {
  bindMigrationAwareSqlAdapterFactory,
  type SqlMigrationAwareDriverAdapterFactory,
} from '@prisma/driver-adapter-utils';
import type { SchemaEngine, SchemaFilter } from '@prisma/schema-engine-wasm';
import { dependencyFile } from '../src/process/package-files.js';

export const WHOLE_SCHEMA: SchemaFilter = { externalTables: [], externalEnums: [] };

const GLUE = '@prisma/schema-engine-wasm/schema_engine_bg';

interface Glue extends WebAssembly.ModuleImports {
  readonly SchemaEngine: typeof SchemaEngine;
  readonly __wbg_set_wasm: (exports: WebAssembly.Exports) => void;
}

async function loadEngine(): Promise<Glue> {
  const glue = (await import(GLUE)) as Glue;
  const wasm = await fs.readFile(dependencyFile(GLUE).replace(/\.js$/, '.wasm'));
  const { instance } = await WebAssembly.instantiate(wasm, { './schema_engine_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as (() => void) | undefined)?.();
  return glue;
}

/** The glue is one module, and keeps state for one instance. */
let loading: Promise<Glue> | undefined;

/** Prisma's own migration engine as WebAssembly. The native one would have to be downloaded. */
export async function schemaEngine(
  adapter: SqlMigrationAwareDriverAdapterFactory,
  datamodels: [string, string][],
): Promise<SchemaEngine> {
  const glue = await (loading ??= loadEngine());
  const ignoreLog = (): void => undefined;
  const bound = bindMigrationAwareSqlAdapterFactory(adapter);
  return await glue.SchemaEngine.new({ datamodels }, ignoreLog, bound);
}

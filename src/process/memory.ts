import { setFlagsFromString } from 'node:v8';

/** Two of V8's defaults spend memory for speed that this app does not gain. */
export function keepMemoryLevel({ isEmbedded }: { isEmbedded: boolean }): void {
  // On a large machine, garbage is left to reach four times the live heap before it is collected.
  setFlagsFromString('--heap-growing-percent=30');
  // Without PGlite, the only WebAssembly is Prisma's query planner, which runs once for each shape.
  if (!isEmbedded) setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
}

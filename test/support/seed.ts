/** For property tests. To try other inputs, run them with another `SEED`. */
export const SEED = Number(process.env.SEED ?? 20_261_220);

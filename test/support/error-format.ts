/**
 * If your app answers some errors with a JSON body of its own, add a zod schema of that body here. The
 * test of random requests then accepts it, beside `ErrorDetails` and problem details.
 */
export const OWN_ERROR_BODIES = [];

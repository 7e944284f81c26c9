/** The program cannot start, for a reason that the operator can mend. Its message is the whole story. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}

/** For a mistake in setting up that does not stop the program. */
export function warn(message: string): void {
  process.emitWarning(message, 'FaultlineWarning');
}

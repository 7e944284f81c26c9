import type { Logger } from 'pino';

type Cleanup = () => Promise<void>;

/** Beyond the time that the last request may take: for the webhook and the database. */
const CLEANUP_ALLOWANCE_MS = 8000;

/**
 * On a signal or a fatal error, runs the cleanups, last first, and exits. Returns the function
 * that adds one. A second signal or error must not cut this short, as the usual libraries let it:
 * under `npm start`, one Ctrl-C arrives twice.
 */
export function shutDownGracefully(log: Logger, requestTimeoutMs: number): (step: Cleanup) => void {
  const cleanups: Cleanup[] = [];
  let exitCode = 0;
  let isClosing = false;

  async function shutDown(): Promise<void> {
    if (isClosing) return;
    isClosing = true;
    setTimeout(() => {
      log.error('Shutting down took too long');
      process.exit(1);
    }, requestTimeoutMs + CLEANUP_ALLOWANCE_MS);

    for (const cleanup of cleanups.toReversed()) {
      await cleanup().catch((err: unknown) => {
        log.error({ err }, 'A shutdown step failed');
        exitCode = 1;
      });
    }
    process.exit(exitCode);
  }

  function onSignal(signal: NodeJS.Signals): void {
    if (!isClosing) log.info(`${signal} received; finishing open requests`);
    void shutDown();
  }

  function onFatalError(err: unknown): void {
    if (exitCode === 0) log.fatal({ err }, 'Fatal error; finishing open requests');
    exitCode = 1;
    void shutDown();
  }

  process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  process.on('uncaughtException', onFatalError).on('unhandledRejection', onFatalError);
  return (step) => cleanups.push(step);
}

/** Runs `task` now, and again after each pause. The function that it returns stops that. */
export function repeat(
  task: () => Promise<void>,
  pauseMs: number,
  onError: (error: unknown) => void,
): () => Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let running: Promise<void>;
  const run = (): void => {
    running = task()
      .catch(onError)
      .then(() => {
        timer = setTimeout(run, pauseMs).unref();
      });
  };
  run();
  return async () => {
    await running;
    clearTimeout(timer);
  };
}

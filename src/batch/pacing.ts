/** How long a job may keep timers and I/O waiting. */
const MOST_MS = 20;

/**
 * Gives what a long job awaits between its steps. An embedded database never waits for I/O, so without a pause nothing
 * could abort `signal`.
 */
export function pacer(signal: AbortSignal | undefined): () => Promise<void> {
  let since = performance.now();
  return async () => {
    if (signal && performance.now() - since > MOST_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      since = performance.now();
    }
    signal?.throwIfAborted();
  };
}

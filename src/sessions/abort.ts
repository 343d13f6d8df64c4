import { ignore } from "../core/ignore.ts";
import { unfit } from "../core/part.ts";

/** The last argument of every call that reaches the database. */
export interface CallOptions {
  /** Aborting it rejects the call with its reason, and cancels the work where the driver can. */
  readonly signal?: AbortSignal | undefined;
}

/** How long an aborted call may take to clean up before its caller is freed and that goes on behind it. */
export const GRACE_MS = 100;

/** Settles as `work` does, but no later than `graceMs` after `signal` aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined, graceMs: number): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (): void => void (timer = setTimeout(() => reject(signal.reason), graceMs));
    if (signal.aborted) giveUp();
    else signal.addEventListener("abort", giveUp);
    work.then(resolve, reject).then(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
    });
  });
}

/**
 * Has `lend` call `use` with something that must be waited for. An abort during the wait rejects at once, and `use`
 * never runs. From then on, `use` must heed the signal itself.
 */
export function abortableWait<Lent, Result>(
  signal: AbortSignal | undefined,
  lend: (use: (lent: Lent) => Promise<Result>) => Promise<Result>,
  use: (lent: Lent) => Promise<Result>,
): Promise<Result> {
  if (!signal) return lend(use);
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const giveUp = (): void => reject(signal.reason);
    const stopListening = (): void => signal.removeEventListener("abort", giveUp);
    signal.addEventListener("abort", giveUp);
    lend((lent) => {
      stopListening();
      signal.throwIfAborted();
      return use(lent);
    }).then(resolve, reject).then(stopListening);
  });
}

/** Waits for `work` to succeed or fail, but for no more than `ms`. */
export function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    work.catch(ignore).then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** The signal that aborts when either of two does. Every signal that a user gives comes through here, as `second`. */
export function either(first: AbortSignal | undefined, second: AbortSignal | undefined): AbortSignal | undefined {
  if (second && typeof second.throwIfAborted !== "function") throw unfit("signal", "an AbortSignal", second);
  return first && second && first !== second ? AbortSignal.any([first, second]) : first ?? second;
}

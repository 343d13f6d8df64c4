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

/** The signal that aborts when either of two does. Every signal that a user gives comes through here, as `second`. */
export function either(first: AbortSignal | undefined, second: AbortSignal | undefined): AbortSignal | undefined {
  if (second && typeof second.throwIfAborted !== "function") throw unfit("signal", "an AbortSignal", second);
  return first && second && first !== second ? AbortSignal.any([first, second]) : first ?? second;
}

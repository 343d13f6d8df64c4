import { TransactionError } from "../core/errors.ts";
import type { Leftovers } from "./lease.ts";

/** What has a connection to itself. A statement, or a batch of them, is sure to give it back without the user's help. */
export type Holder = "statement" | "batch" | "transaction" | "cursor";

const DEFAULT_WAIT_MS = 30_000;

/** Runtimes fire a longer timer at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A place in the queue. `admit` is gone once its caller has given up. */
interface Waiter {
  admit?: (() => void) | undefined;
  next?: Waiter;
}

/** Lets callers use one connection in turn, first come first served. */
export class ConnectionQueue {
  /** Who has the turn. */
  holder: Holder | undefined;
  /** What the last holder could not undo, and the next must. */
  leftovers: Leftovers | undefined;
  /** The waiter that was served last. The queue follows it. */
  #served: Waiter = {};
  #last: Waiter = this.#served;

  /** Takes the turn, or gives a promise of it. That fails if a transaction or a cursor is in the way for too long. */
  enter(holder: Holder, timeoutMs = DEFAULT_WAIT_MS): Promise<void> | void {
    if (!this.holder) return void (this.holder = holder);
    return new Promise((resolve, reject) => {
      const waiter: Waiter = this.#last = this.#last.next = {
        admit: () => {
          clearInterval(timer);
          this.holder = holder;
          resolve();
        },
      };
      const timer = setInterval(() => {
        // Slow statements are waited for, so this looks again later.
        if (this.holder === "statement" || this.holder === "batch") return;
        clearInterval(timer);
        waiter.admit = undefined;
        const hint = this.holder === "cursor" ? "use readPages, or another connection" : "did you mean to use tx?";
        reject(new TransactionError(`Waited ${timeoutMs} ms for the open ${this.holder} on this connection: ${hint}`));
      }, Math.min(timeoutMs, LONGEST_TIMER_MS));
    });
  }

  /** Passes the turn on. */
  leave(): void {
    this.holder = undefined;
    while (!this.holder && this.#served.next) {
      this.#served = this.#served.next;
      this.#served.admit?.();
    }
  }
}

/** The key is the same in every copy and version of the library, so that they all take turns with each other. */
const QUEUE = /* @__PURE__ */ Symbol.for("@dynamic-sql/core gate");

/** The one queue of the single connection that `exclusive` stands for. */
export function queueOf(exclusive: { [QUEUE]?: ConnectionQueue }): ConnectionQueue {
  if (!exclusive[QUEUE]) Object.defineProperty(exclusive, QUEUE, { value: new ConnectionQueue() });
  return exclusive[QUEUE]!;
}

import { TransactionError } from "../core/errors.ts";
import type { Lease } from "./lease.ts";
import { LONGEST_TIMER_MS } from "./queue.ts";

/** A transaction's or a cursor's claim on one of a pool's connections. It has no lease while it is connecting. */
export interface Claim {
  lease?: Lease;
}

/** How often in one timeout a waiter looks at the pool. */
const CHECKS = 4;

/**
 * Keeps callers back while our own transactions and cursors hold all of a pool. Left in the pool's own queue they could
 * not be withdrawn, and would wait for ever if those transactions were waiting for them.
 */
export class PoolQueue {
  readonly #size: number;
  readonly #timeoutMs: number;
  readonly #claims = new Set<Claim>();
  /** Admits each waiter. A set keeps them in the order that they came. */
  readonly #waiters = new Set<() => void>();

  constructor(size: number, timeoutMs: number) {
    this.#size = size;
    this.#timeoutMs = timeoutMs;
  }

  /** Waits until a connection is unclaimed, and then makes `claim`. A single statement makes none. */
  enter(claim: Claim | undefined): Promise<void> | void {
    if (this.#claims.size < this.#size) return void (claim && this.#claims.add(claim));
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        clearInterval(timer);
        this.#waiters.delete(admit);
      };
      const admit = (): void => {
        stopWaiting();
        if (claim) this.#claims.add(claim);
        resolve();
      };
      const timer = this.#whenStuck(() => {
        stopWaiting();
        const state = `all ${this.#size} connections sat idle in open transactions or cursors`;
        reject(new TransactionError(`Waited ${this.#timeoutMs} ms while ${state}: did you mean to use tx?`));
      });
      this.#waiters.add(admit);
    });
  }

  /** Gives up `claim`, and admits whoever now fits. */
  leave(claim: Claim): void {
    this.#claims.delete(claim);
    for (const admit of this.#waiters) {
      if (this.#claims.size >= this.#size) break;
      admit();
    }
  }

  /** Calls `fail` once no holder has run anything for a whole timeout. */
  #whenStuck(fail: () => void): ReturnType<typeof setInterval> {
    let before = this.#idleState(), idleChecks = 0;
    return setInterval(() => {
      const now = this.#idleState();
      const unchanged = now && before && [...now].every(([lease, started]) => before!.get(lease) === started);
      idleChecks = unchanged ? idleChecks + 1 : 0;
      before = now;
      if (idleChecks === CHECKS) fail();
    }, Math.min(Math.ceil(this.#timeoutMs / CHECKS), LONGEST_TIMER_MS));
  }

  /** How many statements each holder has started, unless one of them is at work now. */
  #idleState(): Map<Lease, number> | undefined {
    const state = new Map<Lease, number>();
    for (const { lease } of this.#claims) {
      if (!lease || lease.isBusy) return undefined;
      state.set(lease, lease.started);
    }
    return state;
  }
}

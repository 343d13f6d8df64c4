import { TransactionError } from "../core/errors.ts";

/** What has a connection to itself. Only a statement is sure to give it back without the user's help. */
export type Holder = "statement" | "transaction" | "cursor";

/** Lets callers use one connection in turn, first come first served. */
export class Gate {
  /** Who has the turn. */
  holder: Holder | undefined;
  readonly #waiting = new Set<() => void>();

  /** Takes the turn, or gives a promise of it. That fails if a transaction or a cursor is in the way for too long. */
  enter(holder: Holder, timeoutMs: number): Promise<void> | void {
    if (!this.holder) return void (this.holder = holder);
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        clearInterval(timer);
        this.holder = holder;
        resolve();
      };
      const timer = setInterval(() => {
        if (this.holder === "statement") return;
        clearInterval(timer);
        this.#waiting.delete(admit);
        const hint = this.holder === "cursor" ? "use readPages, or another connection" : "did you mean to use tx?";
        reject(new TransactionError(`Waited ${timeoutMs} ms for the open ${this.holder} on this connection: ${hint}`));
      }, Math.min(timeoutMs, 2 ** 31 - 1));
      this.#waiting.add(admit);
    });
  }

  /** Passes the turn on. */
  leave(): void {
    this.holder = undefined;
    if (!this.#waiting.size) return;
    const [next] = this.#waiting;
    this.#waiting.delete(next!);
    next!();
  }
}

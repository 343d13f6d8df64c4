import { ignore } from "../core/ignore.ts";
import type { DriverConnection } from "../drivers/driver.ts";
import { waitAtMost } from "./abort.ts";
import { toQueryError } from "./failures.ts";
import { Lease } from "./lease.ts";
import { type Claim, PoolQueue } from "./pool_queue.ts";
import { type ConnectionQueue, queueOf } from "./queue.ts";
import { type Borrower, Session, type Use } from "./session.ts";
import { report, type Setup } from "./setup.ts";

/** How long a connection has to finish its work and roll back, before it is discarded. */
const CLEAN_UP_MS = 3000;

/** The session outside any transaction. It alone takes connections from the driver, and gives them back. */
export class DriverSession extends Session {
  /** Where callers take turns, if the driver has a single connection. */
  readonly #queue: ConnectionQueue | undefined;
  /** Where callers wait for a pool, if that wait has a limit. */
  readonly #poolQueue: PoolQueue | undefined;

  constructor(setup: Setup) {
    super(setup);
    const { driver: { exclusive, poolSize }, waitTimeoutMs } = setup;
    if (exclusive) this.#queue = queueOf(exclusive);
    else if (poolSize && waitTimeoutMs !== undefined) this.#poolQueue = new PoolQueue(poolSize, waitTimeoutMs);
  }

  afterCommit(callback: () => unknown): unknown {
    return callback();
  }

  protected async lend<Result>(borrower: Borrower, use: Use<Result>): Promise<Result> {
    const { holder, signal } = borrower, { driver, waitTimeoutMs } = this.setup;
    const claim: Claim | undefined = holder === "statement" ? undefined : {};
    // Only a wait is awaited, so that a call which finds the connection free costs no extra turn of the event loop.
    const turn = this.#queue ? this.#queue.enter(holder, waitTimeoutMs) : this.#poolQueue?.enter(claim);
    if (turn) await turn;

    const leftovers = this.#queue?.leftovers;
    let connection: DriverConnection;
    try {
      // A statement that may be aborted needs a connection of its own, which can be discarded if it never answers.
      const lent = driver.connect(!!(claim ?? signal ?? leftovers));
      connection = "then" in lent ? await lent : lent;
    } catch (cause) {
      this.#leaveQueue(claim);
      throw this.#connectionFailure(borrower, cause);
    }

    const lease = new Lease(this.setup, connection);
    if (claim) claim.lease = lease;
    try {
      if (leftovers) await Object.assign(lease, leftovers).restore(signal);
      return await use(lease);
    } finally {
      if (lease.isClean) this.#giveBack(lease, claim);
      else await lease.waitFor(this.#cleanUp(lease).then(() => this.#giveBack(lease, claim)), signal);
    }
  }

  /** Tries to make the connection clean. It gives up early only on one that can be discarded. */
  async #cleanUp(lease: Lease): Promise<void> {
    const canDiscard = !!lease.connection.release;
    // A single connection may come back even after it is discarded, so that one is always asked to roll back.
    if (canDiscard && lease.broken && !this.#queue) return;
    const restored = lease.idle().then(() => lease.restore()).catch(ignore);
    await (canDiscard ? waitAtMost(CLEAN_UP_MS, restored) : restored);
  }

  /** Ends the loan. A connection that is not known to be clean is discarded. */
  #giveBack(lease: Lease, claim: Claim | undefined): void {
    const { inTransaction, reset } = lease;
    // The server would go on with the statement of a closed connection, and keep its locks.
    if (lease.isBusy) lease.cancel();
    lease.returned = true;
    if (this.#queue) this.#queue.leftovers = inTransaction || reset ? { inTransaction, reset } : undefined;
    try {
      lease.connection.release?.(lease.broken || !lease.isClean);
    } catch {
      // The call's outcome is settled, and a fault in the pool must not make work that committed look failed.
    }
    this.#leaveQueue(claim);
  }

  #leaveQueue(claim: Claim | undefined): void {
    this.#queue?.leave();
    if (claim) this.#poolQueue?.leave(claim);
  }

  #connectionFailure({ query }: Borrower, cause: unknown): unknown {
    const error = toQueryError(this.setup.engine, cause, { sql: query.sql, values: [] }, "connecting");
    report(this.setup, query, performance.now(), undefined, error);
    return error;
  }
}

import type { DriverQuery, DriverResult } from "../drivers/driver.ts";
import { abortable, either, GRACE_MS } from "./abort.ts";
import { Lease, report, type Setup, toQueryError } from "./lease.ts";
import { Gate, type Holder } from "./queue.ts";

/** A statement, and whether it only reads and so may be answered from a transaction's cache. */
export interface Job extends DriverQuery {
  readonly cacheable?: boolean;
}

/** A statement of our own that binds nothing. */
export function bare(sql: string): Job {
  return { sql, values: [], kinds: [] };
}

/** A single connection carries its one gate, which every database over it shares, in any copy of the library. */
const GATE = /* @__PURE__ */ Symbol.for("@dynamic-sql/core gate");

/** Where statements run: on a driver's connections, or in one transaction. */
export abstract class Session {
  readonly setup: Setup;
  /** Aborts every statement of the session. */
  readonly signal: AbortSignal | undefined;

  constructor(setup: Setup, signal?: AbortSignal) {
    this.setup = setup;
    this.signal = signal;
  }

  /** Waits for the connection. It is the caller's alone until {@link release}. */
  abstract acquire(holder: Holder, sql: string, values?: readonly unknown[]): Promise<Lease>;

  abstract release(lease: Lease): void;

  /** Runs one statement. */
  run(job: Job, signal?: AbortSignal): Promise<DriverResult> {
    signal = either(this.signal, signal);
    return abortable(this.#run(job, signal), signal, GRACE_MS);
  }

  async #run(job: Job, signal: AbortSignal | undefined): Promise<DriverResult> {
    signal?.throwIfAborted();
    const lease = await this.acquire("statement", job.sql, job.values);
    try {
      return await this.send(lease, job, signal);
    } finally {
      this.release(lease);
    }
  }

  /** Runs one statement on the acquired connection. */
  send(lease: Lease, job: Job, signal: AbortSignal | undefined): Promise<DriverResult> {
    return lease.run(job, signal);
  }
}

/** The session outside any transaction. */
export class DriverSession extends Session {
  readonly #gate: Gate | undefined;

  constructor(setup: Setup) {
    super(setup);
    const exclusive = setup.driver.exclusive as { [GATE]?: Gate } | undefined;
    if (exclusive && !exclusive[GATE]) Object.defineProperty(exclusive, GATE, { value: new Gate() });
    this.#gate = exclusive?.[GATE];
  }

  async acquire(holder: Holder, sql: string, values: readonly unknown[] = []): Promise<Lease> {
    const { driver, engine, waitTimeoutMs } = this.setup, turn = this.#gate?.enter(holder, waitTimeoutMs);
    if (turn) await turn;
    try {
      const connection = driver.connect(holder !== "statement");
      return new Lease(this.setup, "then" in connection ? await connection : connection);
    } catch (cause) {
      this.#gate?.leave();
      const error = toQueryError(engine, cause, { sql, values: [] }, true);
      report(this.setup, { sql, values }, performance.now(), undefined, error);
      throw error;
    }
  }

  release(lease: Lease): void {
    try {
      lease.connection.release?.(lease.broken);
    } finally {
      this.#gate?.leave();
    }
  }
}

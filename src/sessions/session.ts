import type { DriverQuery, DriverResult } from "../drivers/driver.ts";
import { abortableWait, either } from "./abort.ts";
import { failedAfterWrite } from "./failures.ts";
import type { Lease, Statement } from "./lease.ts";
import type { Holder } from "./queue.ts";
import type { Setup } from "./setup.ts";

/** A statement, and whether it only reads and so may be answered from a transaction's cache. */
export interface Job extends Statement {
  readonly cacheable?: boolean;
}

/** A statement of our own that binds nothing. */
export function command(sql: string): Job {
  return { sql, values: [], kinds: [] };
}

/** Who wants a connection. */
export interface Borrower {
  readonly holder: Holder;
  /** Its first statement, which is blamed if no connection can be had. */
  readonly query: DriverQuery;
  readonly signal: AbortSignal | undefined;
}

/** What is done with a connection while it is borrowed. */
export type Use<Result> = (lease: Lease) => Promise<Result>;

/** Where statements run: on a driver's connections, or in one transaction. */
export abstract class Session {
  readonly setup: Setup;
  /** Aborts every statement of the session. */
  readonly signal: AbortSignal | undefined;

  constructor(setup: Setup, signal?: AbortSignal) {
    this.setup = setup;
    this.signal = signal;
  }

  /** Waits for a connection, which `use` has to itself until it settles. There is no other way to get one. */
  borrow<Result>(borrower: Borrower, use: Use<Result>): Promise<Result> {
    return abortableWait(borrower.signal, (guarded) => this.lend(borrower, guarded), use);
  }

  /** Runs one statement. */
  run(job: Job, signal?: AbortSignal): Promise<DriverResult> {
    signal = either(this.signal, signal);
    return this.borrow({ holder: "statement", query: job, signal }, (lease) => this.send(lease, job, signal));
  }

  /**
   * Runs `jobs` in order on one connection. It opens no transaction, which would end one that was opened by hand, so at
   * most one of them may write.
   */
  runOnOneConnection(jobs: readonly Job[], signal?: AbortSignal): Promise<DriverResult[]> {
    signal = either(this.signal, signal);
    return this.borrow({ holder: "batch", query: jobs[0]!, signal }, async (lease) => {
      const results: DriverResult[] = [];
      try {
        for (const job of jobs) results.push(await this.send(lease, job, signal));
        return results;
      } catch (error) {
        const write = jobs.slice(0, results.length).find((job) => lease.commits(job));
        throw write ? failedAfterWrite(write.sql, error) : error;
      }
    });
  }

  /** Runs `callback` once all that has been done in this session has committed. */
  abstract afterCommit(callback: () => unknown): unknown;

  /** Does the work of {@link borrow}, apart from heeding an abort during the wait. */
  protected abstract lend<Result>(borrower: Borrower, use: Use<Result>): Promise<Result>;

  /** Runs one statement on the borrowed connection. */
  protected send(lease: Lease, job: Job, signal: AbortSignal | undefined): Promise<DriverResult> {
    return lease.run(job, signal);
  }
}

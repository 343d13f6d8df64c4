import { TransactionError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import type { DriverConnection, DriverQuery, DriverResult } from "../drivers/driver.ts";
import { abortable, GRACE_MS, waitAtMost } from "./abort.ts";
import { abortedInDoubt, isConnectionFailure, isInDoubt, mayWrite, toQueryError } from "./failures.ts";
import { report, type Setup } from "./setup.ts";

/** How long an aborted call waits to hear whether its work has committed. */
const COMMIT_GRACE_MS = 500;

/** A statement to run. */
export interface Statement extends DriverQuery {
  /** Whether it may change something, where its first word does not tell. */
  readonly writes?: boolean;
}

/** What must be undone on a connection before anyone else may use it. */
export interface Leftovers {
  /** A transaction of ours is open, or may be. */
  inTransaction: boolean;
  /** The statement that puts back a setting which the transaction changed. */
  reset: string | undefined;
}

/**
 * A borrowed connection, and all that is known of its state. Everything that is sent goes through it, one statement at
 * a time. It never gives the connection back: the session that lent it does.
 */
export class Lease implements Leftovers {
  readonly connection: DriverConnection;
  inTransaction = false;
  reset: string | undefined = undefined;
  /** The connection has failed, and must not go back to a pool. */
  broken = false;
  /** The connection has been given back, so nothing more may be sent. */
  returned = false;
  /** How many statements have been started. */
  started = 0;
  readonly #setup: Setup;
  /** The answer that the driver has yet to give. */
  #running: Promise<unknown> | undefined = undefined;
  /** Work that its caller no longer waits for, such as an aborted statement and its cancel. */
  #abandoned: Promise<unknown> | undefined = undefined;

  constructor(setup: Setup, connection: DriverConnection) {
    this.#setup = setup;
    this.connection = connection;
  }

  /** Something is on its way to or from the server. */
  get isBusy(): boolean {
    return !!(this.#running ?? this.#abandoned);
  }

  /** The connection is known to be idle, outside a transaction, and as it was found. */
  get isClean(): boolean {
    return !this.isBusy && !this.inTransaction && !this.reset;
  }

  /** Runs one statement, tells `onQuery`, and cancels it on an abort. */
  run(query: DriverQuery, signal?: AbortSignal): Promise<DriverResult> {
    signal?.throwIfAborted();
    const answer = this.#setup.onQuery ? this.#sendAndReport(query, signal) : this.#send(query);
    if (!signal) return answer;
    // A commit is left to finish, since its answer is worth more than its time.
    if (query.sql !== "commit") this.#cancelOn(signal, answer);
    return this.untilAborted(query, answer, signal);
  }

  /** Runs a statement of our own that binds nothing. An abort frees the caller, but does not cancel it. */
  async command(sql: string, signal?: AbortSignal): Promise<unknown[][]> {
    signal?.throwIfAborted();
    return (await abortable(this.run({ sql, values: [] }), signal, GRACE_MS)).rows;
  }

  /** Has the driver do `work`, which runs `query` or fetches more of it, and turns its errors into ours. */
  async perform<Result>(query: DriverQuery, work: () => Result | PromiseLike<Result>): Promise<Result> {
    if (this.returned) throw ended();
    this.started++;
    let running: Promise<Result> | undefined;
    try {
      const result = work();
      if (typeof (result as PromiseLike<Result> | undefined)?.then !== "function") return result as Result;
      return await (this.#running = running = Promise.resolve(result));
    } catch (cause) {
      const error = toQueryError(this.#setup.engine, cause, query, this.commits(query) ? "committing" : "running");
      this.broken ||= isConnectionFailure(error);
      throw error;
    } finally {
      if (this.#running === running) this.#running = undefined;
    }
  }

  /**
   * Gives the `answer` to `query`, unless `signal` aborts first. Where the statement may have committed, the caller
   * must not take it for undone: it is then given the answer after all, or told that none came.
   */
  async untilAborted<Result>(query: DriverQuery, answer: Promise<Result>, signal?: AbortSignal): Promise<Result> {
    if (!signal) return await answer;
    const commits = this.commits(query);
    let answered = false;
    try {
      const result = await abortable(answer.finally(() => answered = true), signal, commits ? COMMIT_GRACE_MS : 0);
      if (!commits) signal.throwIfAborted();
      return result;
    } catch (error) {
      if (!signal.aborted || isInDoubt(error)) throw error;
      throw commits && !answered ? abortedInDoubt(query.sql, signal) : signal.reason;
    }
  }

  /** Leaves `work` to finish with nobody waiting. The connection counts as busy until it has. */
  abandon(work: Promise<unknown>): void {
    const all = this.#abandoned = Promise.allSettled([this.#abandoned, work]).then(() => {
      if (this.#abandoned === all) this.#abandoned = undefined;
    });
  }

  /** Settles when the connection is no longer busy. */
  async idle(): Promise<void> {
    while (this.isBusy) await (this.#running ?? this.#abandoned)!.catch(ignore);
  }

  /** Lets a caller wait for `cleanUp`, but only briefly if it has aborted or the server may never answer. */
  waitFor(cleanUp: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
    if (this.broken || this.#abandoned) return waitAtMost(GRACE_MS, cleanUp);
    return abortable(cleanUp, signal, GRACE_MS).catch(ignore);
  }

  /** Undoes the {@link Leftovers}. What it could not undo is still noted when it throws. */
  async restore(signal?: AbortSignal): Promise<void> {
    if (this.inTransaction) await this.#setup.engine.rollback((sql) => this.command(sql, signal));
    this.inTransaction = false;
    if (this.reset) await this.command(this.reset, signal);
    this.reset = undefined;
  }

  /** Asks the server to stop what the connection is running. */
  cancel(): Promise<void> {
    return new Promise((resolve) => resolve(this.connection.cancel?.())).then(ignore, ignore);
  }

  /** Whether `query` takes effect for good once the server has run it. */
  commits({ sql, writes }: Statement): boolean {
    return this.inTransaction ? /^\s*commit\b/i.test(sql) : writes ?? mayWrite(sql);
  }

  #send(query: DriverQuery): Promise<DriverResult> {
    return this.perform(query, () => this.connection.query(query));
  }

  async #sendAndReport(query: DriverQuery, signal: AbortSignal | undefined): Promise<DriverResult> {
    const start = performance.now();
    try {
      const result = await this.#send(query);
      report(this.#setup, query, start, result.rows.length || result.rowCount);
      return result;
    } catch (error) {
      report(this.#setup, query, start, undefined, signal?.aborted && !isInDoubt(error) ? signal.reason : error);
      throw error;
    }
  }

  /** Cancels when `signal` aborts, and again until the `answer` comes, since a cancel can overtake its statement. */
  #cancelOn(signal: AbortSignal, answer: Promise<unknown>): void {
    const cancelUntilAnswered = async (): Promise<void> => {
      for (let delay = GRACE_MS; this.#running && !this.returned; delay *= 2) {
        await this.cancel();
        await waitAtMost(delay, answer);
      }
    };
    // The connection stays busy until the last cancel has landed, or that could hit its next statement.
    const onAbort = (): void => this.abandon(cancelUntilAnswered());
    const stopListening = (): void => signal.removeEventListener("abort", onAbort);
    if (signal.aborted) onAbort();
    else signal.addEventListener("abort", onAbort);
    answer.then(stopListening, stopListening);
  }
}

/** The error for a statement in a transaction that is over. */
export function ended(): TransactionError {
  return new TransactionError("Cannot use a transaction that has ended: await all its statements inside the callback");
}

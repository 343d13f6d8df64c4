import { QueryError, TransactionError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import type { Isolation } from "../dialects/engine.ts";
import type { DriverResult } from "../drivers/driver.ts";
import { type CallOptions, either } from "./abort.ts";
import type { Lease } from "./lease.ts";
import { Gate, type Holder } from "./queue.ts";
import { type ReadCache, readThrough } from "./read_cache.ts";
import { type Job, Session } from "./session.ts";

/** How a transaction runs. A nested one is a savepoint, and takes only `cache` and `signal`. */
export interface TransactionOptions extends CallOptions {
  /** The isolation level. The default is the database's. */
  readonly isolation?: Isolation | undefined;
  /** Makes the database refuse writes. */
  readonly readOnly?: boolean | undefined;
  /** How many times to run the callback again after a deadlock or a serialization failure. */
  readonly retries?: number | undefined;
  /** Answers a repeated select from memory, until the next write. */
  readonly cache?: boolean | undefined;
}

/** What a transaction and its savepoints share. */
interface State {
  readonly lease: Lease;
  readonly cache: ReadCache;
  /** The last statement failed or was hand-written, so the database may have ended the transaction. */
  doubt?: { readonly cause: unknown } | undefined;
  /** The database has ended it, or refuses statements until a rollback. */
  lost?: { readonly cause: unknown } | undefined;
}

/** Whether a rerun may succeed where `error`, or what caused it, failed. */
export function isRetryable(error: unknown): boolean {
  for (let depth = 0; error instanceof Error && depth < 10; error = error.cause, depth++) {
    if (error instanceof QueryError) return error.kind === "deadlock" || error.kind === "serialization";
  }
  return false;
}

/** The session of one transaction or savepoint. */
export class Transaction extends Session {
  /** Closes each stream that is still open in it. */
  readonly streams: Set<() => Promise<unknown>> = new Set();
  readonly #parent: Session;
  /** The transaction of which this one is a savepoint. */
  readonly #outer: Transaction | undefined;
  readonly #state: State;
  readonly #depth: number;
  readonly #caches: boolean;
  readonly #gate = new Gate();
  /** A statement that undoes what beginning did to the connection. */
  #afterwards: string | void = undefined;
  /** It takes no new statement. */
  #ended = false;
  /** It has given its connection back, or is about to. */
  #closed = false;
  /** One of its statements was aborted, and may or may not have taken effect. */
  #aborted: { readonly cause: unknown } | undefined;

  private constructor(parent: Session, lease: Lease, options: TransactionOptions) {
    super(parent.setup, either(parent.signal, options.signal));
    const outer = this.#outer = parent instanceof Transaction ? parent : undefined;
    this.#parent = parent;
    this.#state = outer ? outer.#state : { lease, cache: new Map() };
    this.#depth = outer ? outer.#depth + 1 : 0;
    this.#caches = options.cache ?? (!!outer && outer.#caches);
  }

  /** Opens a transaction in `parent`, which is a savepoint if that is itself one. */
  static async begin(
    parent: Session,
    options: TransactionOptions,
    holder: Holder = "transaction",
  ): Promise<Transaction> {
    options.signal?.throwIfAborted();
    const lease = await parent.acquire(holder, "begin"), tx = new Transaction(parent, lease, options);
    try {
      tx.signal?.throwIfAborted();
      const run = (sql: string): Promise<unknown[][]> => tx.#command(sql);
      if (tx.#depth) await run("savepoint s" + tx.#depth);
      else tx.#afterwards = await tx.setup.engine.begin(run, options.isolation, !!options.readOnly);
    } catch (error) {
      parent.release(lease);
      throw error;
    }
    if (!tx.signal?.aborted) return tx;
    await tx.rollback();
    throw tx.signal.reason;
  }

  async acquire(holder: Holder): Promise<Lease> {
    if (this.#ended) throw ended();
    if (this.#gate.holder === "cursor") {
      throw new TransactionError("Cannot run a statement while readCursor streams in the transaction: use readPages");
    }
    await this.#enter(holder);
    return this.#state.lease;
  }

  release(): void {
    this.#gate.leave();
  }

  override async send(lease: Lease, job: Job, signal: AbortSignal | undefined): Promise<DriverResult> {
    const state = this.#state;
    this.admit(job);
    try {
      if (job.cacheable && this.#caches) return await readThrough(state.cache, job, () => lease.run(job, signal));
      const result = await lease.run(job, signal);
      // A hand-written COMMIT, or DDL on MySQL, ends the transaction with no error.
      if (!job.kinds && !/^\s*(select|insert|update|delete|with)\b/i.test(job.sql)) state.doubt = { cause: undefined };
      return result;
    } catch (cause) {
      this.noteFailure(cause, signal);
      throw cause;
    }
  }

  /** Comes just before `job` starts: throws if the transaction is over, and forgets what the job may change. */
  admit(job: Job): void {
    if (this.#isClosed()) throw ended();
    if (!job.cacheable) this.#state.cache.clear();
  }

  /** Records that a statement failed, so that the next one first checks that the transaction still stands. */
  noteFailure(cause: unknown, signal: AbortSignal | undefined): void {
    this.#state[isRetryable(cause) ? "lost" : "doubt"] = { cause };
    if (signal?.aborted) this.#aborted = { cause };
  }

  /** Commits, once the statements already asked for have run. If it throws, {@link rollback} must follow. */
  async commit(): Promise<void> {
    this.#ended = true;
    await this.#closeStreams();
    await this.#enter("statement");
    this.signal?.throwIfAborted();
    await this.#command(this.#depth ? "release savepoint s" + this.#depth : "commit");
    await this.#close();
  }

  /** Undoes its work and gives the connection back. It never throws: the error that led here is the one to report. */
  async rollback(): Promise<void> {
    const state = this.#state, { lease } = state, orphaned = this.#isClosed();
    if (this.#closed) return;
    this.#ended = this.#closed = true;
    if (orphaned) return this.#parent.release(lease);
    await lease.running?.catch(ignore);
    await this.#closeStreams();
    state.cache.clear();
    try {
      await this.#undo();
      state.lost = state.doubt = undefined;
    } catch (cause) {
      if (this.#depth) state.lost ??= state.doubt ?? { cause };
      else lease.broken = true;
    }
    await this.#close();
  }

  async #undo(): Promise<void> {
    const { lease } = this.#state, outer = this.#outer;
    if (!outer) return void await lease.command("rollback");
    for (const verb of ["rollback to", "release"]) {
      // An enclosing transaction may have given the connection back meanwhile.
      if (!outer.#isClosed()) await lease.command(`${verb} savepoint s${this.#depth}`);
    }
  }

  /** Takes the turn, and checks that a statement would still run inside this transaction. */
  async #enter(holder: Holder): Promise<void> {
    const state = this.#state, { lease } = state;
    await this.#gate.enter(holder, this.setup.waitTimeoutMs);
    if (state.doubt && !state.lost && !this.#isClosed()) {
      // It goes around the lease, so that onQuery is not told of it.
      const probe = async (sql: string): Promise<unknown[][]> =>
        this.#isClosed() ? [] : (await lease.connection.query({ sql, values: [] })).rows;
      const open = lease.running = this.setup.engine.isOpen(probe);
      if (!await open) state.lost = state.doubt;
      state.doubt = undefined;
    }
    const failure = state.lost ?? this.#aborted;
    if (!failure && !this.#isClosed()) return;
    this.#gate.leave();
    if (!failure) throw ended();
    throw new TransactionError(
      "Cannot go on or commit: an earlier statement ended the transaction. To survive an error, nest a transaction",
      failure,
    );
  }

  /** Runs a statement of its own, unless an enclosing transaction has given the connection back. */
  #command(sql: string): Promise<unknown[][]> {
    if (this.#isClosed()) throw ended();
    return this.#state.lease.command(sql);
  }

  #isClosed(): boolean {
    return this.#closed || !!this.#outer && this.#outer.#isClosed();
  }

  async #closeStreams(): Promise<void> {
    for (const close of this.streams) await close().catch(ignore);
  }

  async #close(): Promise<void> {
    const { lease, cache } = this.#state;
    this.#closed = true;
    if (this.#outer && !this.#outer.#caches) cache.clear();
    if (this.#afterwards) await lease.command(this.#afterwards).catch(() => lease.broken = true);
    this.#parent.release(lease);
  }
}

/** The error for a statement in a transaction that is over. */
export function ended(): TransactionError {
  return new TransactionError("Cannot use a transaction that has ended: await all its statements inside the callback");
}

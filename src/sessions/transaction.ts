import { TransactionError } from "../core/errors.ts";
import type { Isolation } from "../dialects/engine.ts";
import type { DriverResult } from "../drivers/driver.ts";
import { abortableWait, type CallOptions, either } from "./abort.ts";
import { type BeginOptions, beginOutermost } from "./begin.ts";
import { isConnectionFailure, isRetryable } from "./failures.ts";
import { ended, type Lease } from "./lease.ts";
import { ConnectionQueue, type Holder } from "./queue.ts";
import { type ReadCache, readThrough } from "./read_cache.ts";
import { type Borrower, type Job, Session, type Use } from "./session.ts";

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
interface Shared {
  readonly lease: Lease;
  readonly cache: ReadCache;
  /** What `afterCommit` was given, in order, and on which of them. */
  callbacks: { readonly owner: Transaction; readonly callback: () => unknown }[];
  /** Settles when the last savepoint to be rolled back has been. */
  undoing?: Promise<void>;
  /** The last statement failed or was hand-written, so the database may have ended the transaction. */
  doubt?: { readonly cause: unknown } | undefined;
  /** The database has ended it, or refuses statements until a rollback. */
  lost?: { readonly cause: unknown } | undefined;
}

/** The session of one transaction or savepoint. It lends out the connection that it has itself borrowed. */
export class Transaction extends Session {
  /** Closes each stream that is still open in it. */
  readonly streams: Set<() => void> = new Set();
  /** The transaction of which this one is a savepoint. */
  readonly #outer: Transaction | undefined;
  readonly #shared: Shared;
  readonly #depth: number;
  readonly #caches: boolean;
  readonly #queue = new ConnectionQueue();
  /** Its name, if it is a savepoint. */
  #savepoint: string | undefined;
  /** While it is ending it takes no new statement, but runs those that are waiting. */
  #phase: "open" | "ending" | "closed" = "open";
  /** One of its statements was aborted, and may or may not have taken effect. */
  #aborted: { readonly cause: unknown } | undefined;

  /** Makes one on `lease`, which was borrowed from `parent`. It must then {@link begin}. */
  constructor(parent: Session, lease: Lease, options: TransactionOptions) {
    super(parent.setup, either(parent.signal, options.signal));
    const outer = this.#outer = parent instanceof Transaction ? parent : undefined;
    this.#shared = outer ? outer.#shared : { lease, cache: new Map(), callbacks: [] };
    this.#depth = outer ? outer.#depth + 1 : 0;
    this.#caches = options.cache ?? (!!outer && outer.#caches);
  }

  /** What is to run now that it has committed. A savepoint leaves that to the outermost transaction. */
  get callbacks(): (() => unknown)[] {
    return this.#outer ? [] : this.#shared.callbacks.map(({ callback }) => callback);
  }

  /** Opens it. From here on, whatever throws must be followed by {@link rollback}. */
  async begin(options: BeginOptions): Promise<void> {
    const { lease } = this.#shared;
    if (this.#isClosed()) throw ended();
    if (!this.#outer && await beginOutermost(this.setup, lease, options, this.signal)) return;
    this.#savepoint = "savepoint s" + this.#depth;
    await lease.command(this.#savepoint, this.signal);
  }

  /** Commits, once the statements already asked for have run. */
  async commit(): Promise<void> {
    this.#phase = "ending";
    for (const close of this.streams) close();
    await abortableWait(this.signal, (use) => this.#inTurn("statement", use), async (lease: Lease) => {
      if (this.#savepoint) return void await lease.command("release " + this.#savepoint, this.signal);
      await lease.run({ sql: "commit", values: [] }, this.signal);
      lease.inTransaction = false;
    });
    this.#phase = "closed";
    if (this.#outer && !this.#outer.#caches) this.#shared.cache.clear();
  }

  /**
   * Ends it without committing, and never throws. A savepoint is undone here. A whole transaction is rolled back by the
   * session that lent the connection, as it takes that back.
   */
  async rollback(): Promise<void> {
    const shared = this.#shared, outerHasEnded = this.#isClosed();
    this.#phase = "closed";
    for (const close of this.streams) close();
    shared.callbacks = shared.callbacks.filter(({ owner }) => !owner.#isWithin(this));
    if (!this.#savepoint || outerHasEnded) return;
    await shared.lease.waitFor(shared.undoing = this.#undoSavepoint(), this.signal);
  }

  afterCommit(callback: () => unknown): void {
    if (this.#phase !== "open" || this.#isClosed()) throw ended();
    this.#shared.callbacks.push({ owner: this, callback });
  }

  /** Comes just before `job` starts: throws if the transaction is over, and forgets what the job may change. */
  admit(job: Job): void {
    if (this.#isClosed()) throw ended();
    if (!job.cacheable) this.#shared.cache.clear();
  }

  /** Records that a statement failed, so that the next one first checks that the transaction still stands. */
  noteFailure(cause: unknown, signal: AbortSignal | undefined): void {
    this.#shared[isRetryable(cause) || isConnectionFailure(cause) ? "lost" : "doubt"] = { cause };
    if (signal?.aborted) this.#aborted = { cause };
  }

  protected lend<Result>({ holder }: Borrower, use: Use<Result>): Promise<Result> {
    if (this.#phase !== "open") return Promise.reject(ended());
    if (this.#queue.holder !== "cursor") return this.#inTurn(holder, use);
    return Promise.reject(
      new TransactionError("Cannot run a statement while readCursor streams in the transaction: use readPages"),
    );
  }

  protected override async send(lease: Lease, job: Job, signal: AbortSignal | undefined): Promise<DriverResult> {
    const shared = this.#shared;
    this.admit(job);
    try {
      if (job.cacheable && this.#caches) return await readThrough(shared.cache, job, () => lease.run(job, signal));
      const result = await lease.run(job, signal);
      // A hand-written COMMIT, or DDL on MySQL, ends the transaction with no error.
      if (!job.kinds && !/^\s*(select|insert|update|delete|with)\b/i.test(job.sql)) shared.doubt = { cause: undefined };
      return result;
    } catch (cause) {
      this.noteFailure(cause, signal);
      throw cause;
    }
  }

  /** Runs `use` in its turn, having checked that a statement would still run inside this transaction. */
  async #inTurn<Result>(holder: Holder, use: Use<Result>): Promise<Result> {
    const shared = this.#shared;
    await this.#queue.enter(holder, this.setup.waitTimeoutMs);
    try {
      if (!this.#aborted && !this.#isClosed()) await this.#settleDoubt();
      const failure = shared.lost ?? this.#aborted;
      if (failure) {
        const advice = "To survive an error, nest a transaction";
        throw new TransactionError(
          `Cannot go on or commit: an earlier statement ended the transaction. ${advice}`,
          failure,
        );
      }
      if (this.#isClosed()) throw ended();
      return await use(shared.lease);
    } finally {
      this.#queue.leave();
    }
  }

  /** Waits for what earlier callers left running, and asks the database whether the transaction has survived. */
  async #settleDoubt(): Promise<void> {
    const shared = this.#shared, { lease } = shared;
    await shared.undoing;
    if (lease.isBusy && !shared.lost) await lease.idle();
    const { doubt } = shared;
    if (!doubt || shared.lost) return;
    const ask = async (sql: string): Promise<unknown[][]> => {
      if (this.#isClosed()) throw ended();
      const query = { sql, values: [] };
      return (await lease.perform(query, () => lease.connection.query(query))).rows;
    };
    const isOpen = await this.setup.engine.isOpen(ask);
    if (this.#isClosed()) return;
    if (!isOpen || lease.broken) shared.lost = doubt;
    shared.doubt = undefined;
  }

  async #undoSavepoint(): Promise<void> {
    const shared = this.#shared, { lease } = shared;
    try {
      await lease.idle();
      for (const verb of ["rollback to", "release"]) {
        // An enclosing transaction that has ended meanwhile undoes all of this itself.
        if (this.#outer && this.#outer.#isClosed()) return;
        if (lease.broken) throw ended();
        await lease.command(`${verb} ${this.#savepoint}`);
      }
      shared.lost = shared.doubt = undefined;
    } catch (cause) {
      shared.lost ??= shared.doubt ?? { cause };
    } finally {
      shared.cache.clear();
    }
  }

  #isClosed(): boolean {
    return this.#phase === "closed" || !!this.#outer && this.#outer.#isClosed();
  }

  #isWithin(other: Transaction): boolean {
    return this === other || !!this.#outer && this.#outer.#isWithin(other);
  }
}

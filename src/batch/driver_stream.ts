import { ignore } from "../core/ignore.ts";
import { type DriverResult, STREAM_BATCH } from "../drivers/driver.ts";
import type { Row } from "../rows/objects.ts";
import type { Reader } from "../rows/readers.ts";
import { abortable, GRACE_MS } from "../sessions/abort.ts";
import type { Lease } from "../sessions/lease.ts";
import type { Job, Session } from "../sessions/session.ts";
import { ended, Transaction } from "../sessions/transaction.ts";

/** A driver's stream of one statement. Its reader, an abort or the end of its transaction may each close it. */
class DriverStream {
  readonly #session: Session;
  readonly #tx: Transaction | undefined;
  readonly #lease: Lease;
  readonly #job: Job;
  readonly #signal: AbortSignal | undefined;
  #batches: Iterator<DriverResult> | AsyncIterator<DriverResult> | undefined;
  #holdsLease = true;
  /** A server goes on sending rows until it is told to stop. */
  #needsCancel = false;
  #closing: Promise<void> | undefined;
  /** The driver has failed, and `onQuery` has been told. */
  failed = false;

  /** Takes over `lease`, which was acquired from `session`. */
  constructor(session: Session, lease: Lease, job: Job, signal: AbortSignal | undefined) {
    this.#session = session;
    this.#tx = session instanceof Transaction ? session : undefined;
    this.#lease = lease;
    this.#job = job;
    this.#signal = signal;
    this.#tx?.streams.add(this.close);
    signal?.addEventListener("abort", this.close);
  }

  /** Gives the next batch, or `undefined` after the last. */
  async next(): Promise<DriverResult | undefined> {
    this.#expectOpen();
    const fetch = async (): Promise<DriverResult | undefined> => (await (this.#batches ??= this.#start()).next()).value;
    const fetched = this.#lease.watch(this.#job, undefined, fetch, false);
    const batch = await abortable(fetched, this.#signal, GRACE_MS).catch((error) => {
      this.failed = true;
      this.#tx?.noteFailure(error, this.#signal);
      this.#signal?.throwIfAborted();
      throw error;
    });
    // A stream that was closed meanwhile looks as if it had run to its end.
    this.#expectOpen();
    if (!batch || batch.rows.length < STREAM_BATCH) this.#needsCancel = false;
    return batch;
  }

  /** Stops the statement and gives the connection back, once however often it is called. */
  readonly close = (): Promise<void> => this.#closing ??= this.#close();

  async #close(): Promise<void> {
    this.#signal?.removeEventListener("abort", this.close);
    if (this.#needsCancel && !this.#lease.broken) await this.#lease.cancel();
    try {
      await this.#batches?.return?.();
    } catch {
      // No more rows are wanted, and a cancel is itself reported as an error.
    }
    this.#tx?.streams.delete(this.close);
    if (this.#holdsLease) this.#session.release(this.#lease);
  }

  #start(): Iterator<DriverResult> | AsyncIterator<DriverResult> {
    this.#tx?.admit(this.#job);
    const source = this.#lease.connection.stream!(this.#job);
    if (Symbol.asyncIterator in source) {
      this.#needsCancel = true;
      return source[Symbol.asyncIterator]();
    }
    // An embedded database can run a transaction's other statements between two rows.
    if (this.#tx) {
      this.#holdsLease = false;
      this.#tx.release();
    }
    return source[Symbol.iterator]();
  }

  #expectOpen(): void {
    this.#signal?.throwIfAborted();
    if (this.#closing) throw ended();
  }
}

/** Streams by the driver's own means. It returns false, having read nothing, if the driver has none. */
export async function* fromDriver(
  session: Session,
  job: Job,
  reader: Reader,
  signal: AbortSignal | undefined,
): AsyncGenerator<Row[], boolean> {
  const acquired = session.acquire("cursor", job.sql);
  const lease = await abortable(acquired, signal, 0).catch((error) => {
    acquired.then((late) => session.release(late), ignore);
    throw error;
  });
  if (!lease.connection.stream) {
    session.release(lease);
    return false;
  }
  const stream = new DriverStream(session, lease, job, signal), start = performance.now();
  let count = 0;
  try {
    for (let batch; (batch = await stream.next());) {
      count += batch.rows.length;
      yield reader.read(batch);
    }
    return true;
  } finally {
    if (!stream.failed) lease.report(job, start, count);
    await abortable(stream.close(), signal, GRACE_MS);
  }
}

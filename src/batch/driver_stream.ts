import { type DriverResult, STREAM_BATCH } from "../drivers/driver.ts";
import type { Row } from "../rows/objects.ts";
import type { Reader } from "../rows/readers.ts";
import { ended, type Lease } from "../sessions/lease.ts";
import type { Job, Session } from "../sessions/session.ts";
import { report } from "../sessions/setup.ts";
import { Transaction } from "../sessions/transaction.ts";
import { type Held, hold } from "./held.ts";

/** A driver's stream of one statement. Its reader, an abort or the end of its transaction may each close it. */
class DriverStream {
  readonly #tx: Transaction | undefined;
  readonly #held: Held<Lease>;
  readonly #job: Job;
  readonly #signal: AbortSignal | undefined;
  #batches: Iterator<DriverResult> | AsyncIterator<DriverResult> | undefined;
  #isAsync = false;
  /** The server has sent its last row. */
  #isComplete = false;
  #closing: Promise<unknown> | undefined;

  constructor(session: Session, held: Held<Lease>, job: Job, signal: AbortSignal | undefined) {
    this.#tx = session instanceof Transaction ? session : undefined;
    this.#held = held;
    this.#job = job;
    this.#signal = signal;
    this.#tx?.streams.add(this.close);
    signal?.addEventListener("abort", this.close);
  }

  /** Gives the next batch, or `undefined` after the last. */
  async next(): Promise<DriverResult | undefined> {
    const lease = this.#held.lent, job = this.#job;
    this.#expectOpen();
    this.#tx?.admit(job);
    const fetched = lease.perform(job, () => (this.#batches ??= this.#start()).next());
    const { value: batch } = await lease.untilAborted(job, fetched, this.#signal).catch((error) => {
      this.#tx?.noteFailure(error, this.#signal);
      throw error;
    });
    // A stream that was closed meanwhile looks as if it had run to its end.
    this.#expectOpen();
    this.#isComplete = !batch || batch.rows.length < STREAM_BATCH;
    return batch;
  }

  /** Stops the statement and ends the loan of the connection, once however often it is called. */
  readonly close = (): Promise<unknown> => this.#closing ??= this.#close();

  #close(): Promise<unknown> {
    this.#signal?.removeEventListener("abort", this.close);
    this.#tx?.streams.delete(this.close);
    const stopped = this.#stop();
    if (this.#isAsync) this.#held.lent.abandon(stopped);
    return this.#held.abandon();
  }

  async #stop(): Promise<void> {
    const lease = this.#held.lent;
    // A server goes on sending rows until it is told to stop.
    if (this.#isAsync && !this.#isComplete && !lease.broken) await lease.cancel();
    try {
      await this.#batches?.return?.();
    } catch {
      // No more rows are wanted, and a cancel is itself reported as an error.
    }
  }

  #start(): Iterator<DriverResult> | AsyncIterator<DriverResult> {
    const source = this.#held.lent.connection.stream!(this.#job);
    if (Symbol.asyncIterator in source) {
      this.#isAsync = true;
      return source[Symbol.asyncIterator]();
    }
    // An embedded database can run a transaction's other statements between two rows.
    if (this.#tx) this.#held.abandon();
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
  const held = await hold<Lease>((use) => session.borrow({ holder: "cursor", query: job, signal }, use));
  if (!held.lent.connection.stream) {
    await held.finish();
    return false;
  }
  const stream = new DriverStream(session, held, job, signal), start = performance.now();
  let count = 0, failure: unknown;
  const nextBatch = (): Promise<DriverResult | undefined> =>
    stream.next().catch((error) => Promise.reject(failure = error));
  try {
    for (let batch; (batch = await nextBatch());) {
      count += batch.rows.length;
      yield reader.read(batch);
    }
    return true;
  } finally {
    report(session.setup, job, start, failure ? undefined : count, failure);
    await stream.close();
  }
}

import { InvalidSqlError, UnsupportedFeatureError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import { STREAM_BATCH } from "../drivers/driver.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Row } from "../rows/objects.ts";
import { type Reader, selectReader } from "../rows/readers.ts";
import { type Database, sessionOf } from "../running/database.ts";
import { jobFor, prepareRead, type Readable, selectMany, selectModelOf } from "../running/reads.ts";
import { abortable, type CallOptions, either, GRACE_MS } from "../sessions/abort.ts";
import { attempt } from "../sessions/retries.ts";
import { command, type Job, type Session } from "../sessions/session.ts";
import { Transaction } from "../sessions/transaction.ts";
import { withItems, withNamedOutputs } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { fromDriver } from "./driver_stream.ts";
import { hold } from "./held.ts";
import { Keyset } from "./keyset.ts";
import { pacer } from "./pacing.ts";
import { withoutTies } from "./page_order.ts";
import { keysetPages } from "./paging.ts";

type Signal = AbortSignal | undefined;
type Batches = AsyncGenerator<Row[], void>;

/** Runs `read` inside the session's transaction, or in one of its own that ends when the reading does. */
async function* inTransaction(session: Session, signal: Signal, read: (tx: Session) => Batches): Batches {
  if (session instanceof Transaction) return yield* read(session);
  const held = await hold<Session>((use) => attempt(session, use, { signal }, "cursor"));
  try {
    yield* read(held.lent);
    await held.finish();
  } finally {
    await held.abandon();
  }
}

/** Streams through DECLARE CURSOR, which needs a transaction. */
async function* fromSqlCursor(tx: Session, job: Job, reader: Reader, signal: Signal): Batches {
  // Bun keeps a statement's columns by its text, so no two cursors may share a name.
  const name = "cursor_" + Math.random().toString(36).slice(2);
  await tx.run({ sql: `declare ${name} no scroll cursor for ${job.sql}`, values: job.values, kinds: [] }, signal);
  const fetch: Job = { sql: `fetch ${STREAM_BATCH} from ${name}`, values: [], kinds: job.kinds };
  const close = command("close " + name);
  let isOpen = true;
  try {
    for (let count = STREAM_BATCH; count === STREAM_BATCH;) {
      const rows = reader.read(await tx.run(fetch, signal));
      count = rows.length;
      yield rows;
    }
    isOpen = false;
    await tx.run(close, signal);
  } finally {
    // The loop was left early, and has its own reason to give.
    if (isOpen) await abortable(tx.run(close), signal, GRACE_MS).catch(ignore);
  }
}

/** Stands in for a stream: by keyset where the select allows that, and otherwise by offset. */
async function* fromPages(tx: Session, model: SelectModel, signal: Signal): Batches {
  let keyset: Keyset | undefined;
  try {
    keyset = new Keyset(tx, model);
  } catch {
    // The select has been rendered, so it is valid. It only cannot be paged by keyset.
  }
  if (keyset) return yield* keysetPages(keyset, STREAM_BATCH, signal);
  const ordered = withoutTies(model), most = model.limit ?? model.fetchFirst ?? Infinity;
  for (let done = 0; done < most; done += STREAM_BATCH) {
    const limit = Math.min(STREAM_BATCH, most - done), offset = (model.offset ?? 0) + done;
    const rows = await selectMany(tx, ordered._with({ limit, offset, fetchFirst: undefined }), signal);
    yield rows;
    if (rows.length < STREAM_BATCH) return;
  }
}

function prepareStream(session: Session, model: SelectModel): { job: Job; reader: Reader } {
  // Rows cannot be folded across batches, which is also why a collection refuses a limit.
  const outputs = model._with({ limit: 0 })._outputs(), reader = selectReader(model, session.setup.driver.dialect);
  // bun:sqlite streams rows as objects, so no two columns may share a name.
  return { job: jobFor(session, withNamedOutputs(withItems(model, outputs)), reader.kinds), reader };
}

async function* batchesOf(session: Session, source: unknown, signal: Signal): Batches {
  signal?.throwIfAborted();
  const model = source instanceof Fragment ? undefined : selectModelOf(source);
  const { job, reader } = model ? prepareStream(session, model) : prepareRead(session, source);
  if ("hasWriteCte" in job && job.hasWriteCte) {
    throw new InvalidSqlError("Cannot stream a select that has a write in a cte: use selectMany");
  }
  if (session.setup.engine.hasCursors) {
    return yield* inTransaction(session, signal, (tx) => fromSqlCursor(tx, job, reader, signal));
  }
  if (yield* fromDriver(session, job, reader, signal)) return;
  if (!model) throw new UnsupportedFeatureError("Cannot stream hand-written SQL through this driver: give a select");
  if (session.setup.driver.batch) return yield* fromPages(session, model, signal);
  yield* inTransaction(session, signal, (tx) => fromPages(tx, model, signal));
}

/**
 * Gives a select's rows one by one, in constant memory. It holds a connection until the loop ends or is left, so
 * outside a transaction the loop's own statements need another.
 */
export async function* readCursor<Row>(
  db: Database,
  select: Readable<Row>,
  options?: CallOptions,
): AsyncGenerator<Row, void> {
  const session = sessionOf(db), signal = either(session.signal, options?.signal), pause = pacer(signal);
  for await (const rows of batchesOf(session, select, signal)) {
    for (const row of rows) {
      signal?.throwIfAborted();
      yield row as Row;
    }
    await pause();
  }
}

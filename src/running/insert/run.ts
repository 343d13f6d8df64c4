import { QueryError } from "../../core/errors.ts";
import type { Row } from "../../rows/objects.ts";
import { abortable, either, GRACE_MS } from "../../sessions/abort.ts";
import { transact } from "../../sessions/retries.ts";
import { bare, type Session } from "../../sessions/session.ts";
import { type Insert, Insertion, type Run } from "./results.ts";
import { quickestSize } from "./splitting.ts";

/** What a write did. */
export interface WriteResult<Row = never, Key = unknown> {
  /** How many rows it inserted, deleted or matched. */
  readonly rowsAffected: number;
  /** What `returning` asked for. */
  readonly rows: Row[];
  /** The values of the `generated()` primary key of the rows just inserted, in record order. */
  readonly generatedKeys: Key[];
  /** For a batch: how many rows each record affected. */
  readonly counts?: number[];
}

/**
 * Whether inserts can return rows. MariaDB's can, and Oracle MySQL's cannot. Once that is known this gives no promise,
 * since waiting for one would let a later call overtake the insert.
 */
export function hasReturning(session: Session, signal: AbortSignal | undefined): boolean | Promise<boolean> {
  const { setup } = session;
  if (!setup.engine.reportsInsertId) return true;
  return setup.hasReturning ??
    session.run(bare("select version()"), signal).then(({ rows }) => setup.hasReturning = /mariadb/i.test(`${rows}`));
}

/** Runs `work` with one connection to itself. It opens no transaction, which would end one that the user opened. */
async function onOneConnection(
  session: Session,
  work: (run: Run) => Promise<void>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const lease = await session.acquire("transaction", "insert");
  try {
    await work((job) => session.send(lease, job, signal));
  } finally {
    session.release(lease);
  }
}

/** Runs an insert, in as many statements as it takes, all or nothing. */
export async function runInsert(
  session: Session,
  model: Insert,
  wantsKeys: boolean,
  signal: AbortSignal | undefined,
  mostValues = quickestSize(model),
): Promise<WriteResult<Row>> {
  signal = either(session.signal, signal);
  const insertion = new Insertion(session, model, wantsKeys);
  let pieces = insertion.prepare(true, mostValues);
  const addsReturning = !model.returning.length && pieces.some(({ job }) => job.kinds!.length);
  const able = !addsReturning || hasReturning(session, signal), canReturn = able === true || await able;
  if (!canReturn) pieces = insertion.prepare(false, mostValues);
  const runAll = async (run: Run): Promise<void> => {
    for (const piece of pieces) await insertion.run(run, piece);
  };
  if (pieces.length > 1) {
    try {
      await transact(session, (tx) => runAll((job) => tx.run(job)), { signal });
    } catch (error) {
      // A row may refer to a later one, which only the same statement can supply. A cut made for speed must not matter.
      const cutForSpeed = mostValues < Infinity;
      if (!(cutForSpeed && error instanceof QueryError && error.kind === "foreignKey")) throw error;
      return runInsert(session, model, wantsKeys, signal, Infinity);
    }
  } else if (canReturn && !insertion.hasCompanions) await runAll((job) => session.run(job, signal));
  else await abortable(onOneConnection(session, runAll, signal), signal, GRACE_MS);
  return model.form === "batch" ? { ...insertion.result, counts: insertion.counts } : insertion.result;
}

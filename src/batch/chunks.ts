import { DynamicSqlError, InvalidValueError, QueryError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import { snapshot, unfit, wholeNumber } from "../core/part.ts";
import type { Fragment } from "../expressions/fragment.ts";
import { type Database, sessionOf } from "../running/database.ts";
import { runPlan } from "../running/plan.ts";
import { type Write, writePlanner } from "../running/writes.ts";
import { keysOf, relationOf } from "../schema/relation.ts";
import type { InsertOf, Table } from "../schema/table_types.ts";
import { abortable, type CallOptions, either, GRACE_MS } from "../sessions/abort.ts";
import type { Session } from "../sessions/session.ts";
import { expectRecord } from "../statements/assignments.ts";
import { insertInto } from "../statements/insert/insert_into.ts";
import { pacer } from "./pacing.ts";

/** How `writeChunks` commits. */
export interface ChunkOptions extends CallOptions {
  /** The records in a chunk. The default is 1,000. */
  readonly size?: number | undefined;
  /** Is told, after each chunk, how many are written. It is awaited. */
  readonly onProgress?: ((rowsWritten: number) => unknown) | undefined;
}

/** Where the records go. */
interface Destination {
  /** Copies a record to wait in `chunk`, since a source may reuse one object for all. */
  copy(record: unknown, chunk: readonly unknown[]): unknown;
  /** Writes a chunk whole, and gives the number to add to the total. */
  write(chunk: unknown[], signal: AbortSignal | undefined): Promise<number>;
}

function intoTable(session: Session, table: Table): Destination {
  const target = insertInto(table), relation = relationOf(table);
  return {
    copy(given): unknown {
      const record = expectRecord(relation, given), copy = { ...record };
      for (const key of keysOf(relation, record)) copy[key] = snapshot(record[key]);
      return copy;
    },
    async write(chunk, signal): Promise<number> {
      const planner = writePlanner(session, target.values(chunk as never), false);
      return (await runPlan(session, planner, signal)).rowsAffected;
    },
  };
}

function throughWrite(session: Session, makeWrite: (chunk: unknown[]) => unknown): Destination {
  return {
    copy(record, chunk): unknown {
      const copy = snapshot(record);
      if (typeof copy !== "object" || !copy || copy !== chunk.at(-1)) return copy;
      throw new InvalidValueError(
        "Cannot copy an instance of a class that the source gives twice in a row: give a new one, or a plain object",
      );
    },
    async write(chunk, signal): Promise<number> {
      const consumed = chunk.length, planner = writePlanner(session, makeWrite(chunk), false);
      // What the write returns is not read, so a chunk that has committed is always counted.
      return await runPlan(session, (tuned) => ({ ...planner(tuned), answer: () => consumed }), signal);
    },
  };
}

function mayHaveCommitted(error: unknown): boolean {
  return error instanceof QueryError && error.mayHaveCommitted;
}

/** `error`, saying how many rows are in. It keeps its class, so that a caller can still tell what went wrong. */
function withProgress(error: unknown, rowsWritten: number): unknown {
  const note = `${rowsWritten} rows were written before this` +
    (mayHaveCommitted(error) ? ", and the next chunk may have been" : "");
  const noted = error instanceof Error && Object.isExtensible(error) &&
    Reflect.set(error, "message", `${error.message} (${note})`);
  return Object.assign(noted ? error : new DynamicSqlError(`Writing failed: ${note}`, { cause: error }), {
    rowsWritten,
  });
}

/**
 * Writes `records` a chunk at a time, in constant memory. Each chunk commits whole. Given a table, it inserts them and
 * gives the number of rows. Given a function, it runs the write that this makes of each chunk, and gives the number of
 * records. After a failure, the error's `rowsWritten` is that number so far.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { database, deleteFrom, integer, isIn, sql, sqliteDriver, table, writeChunks } from "@dynamic-sql/core";
 *
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table pet (id integer primary key)`);
 * const pet = table("pet", { id: integer().primaryKey() });
 *
 * assertEquals(await writeChunks(db, pet, [{ id: 1 }, { id: 2 }, { id: 3 }], { size: 2 }), 3);
 * assertEquals(await writeChunks(db, (ids) => deleteFrom(pet).where(pet.id, isIn(ids)), [1, 9]), 2);
 * ```
 */
export function writeChunks<Item>(
  db: Database,
  makeWrite: (chunk: Item[]) => Write<unknown> | Fragment,
  records: Iterable<Item> | AsyncIterable<Item>,
  options?: ChunkOptions,
): Promise<number>;
export function writeChunks<T extends Table>(
  db: Database,
  table: T,
  records: Iterable<NoInfer<InsertOf<T>>> | AsyncIterable<NoInfer<InsertOf<T>>>,
  options?: ChunkOptions,
): Promise<number>;
export async function writeChunks(
  db: Database,
  target: Table | ((chunk: unknown[]) => unknown),
  records: Iterable<unknown> | AsyncIterable<unknown>,
  options: ChunkOptions = {},
): Promise<number> {
  const { onProgress } = options, size = wholeNumber(options.size ?? 1000, "size", 1), session = sessionOf(db);
  const destination = typeof target === "function" ? throughWrite(session, target) : intoTable(session, target);
  const signal = either(session.signal, options.signal), pause = pacer(signal);
  if (onProgress !== undefined && typeof onProgress !== "function") throw unfit("onProgress", "a function", onProgress);
  if (typeof records !== "object" || !records || !(Symbol.iterator in records || Symbol.asyncIterator in records)) {
    throw unfit("the records to write", "an iterable or an async iterable", records);
  }
  let written = 0, chunk: unknown[] = [], lastWrite = Promise.resolve(0);

  /** Adds a record to the chunk, and says whether that is full. */
  function add(record: unknown): boolean {
    signal?.throwIfAborted();
    return chunk.push(destination.copy(record, chunk)) === size;
  }

  async function flush(): Promise<void> {
    lastWrite = destination.write(chunk, signal);
    chunk = [];
    written += await lastWrite;
    await onProgress?.(written);
    await pause();
  }

  async function writeAll(): Promise<void> {
    signal?.throwIfAborted();
    if (Symbol.asyncIterator in records) {
      for await (const record of records) if (add(record)) await flush();
    } else for (const record of records) if (add(record)) await flush();
    if (chunk.length) await flush();
  }

  try {
    await abortable(writeAll(), signal, 2 * GRACE_MS);
    return written;
  } catch (error) {
    if (!signal?.aborted) throw withProgress(error, written);
    // An abort does not wait for a source that has stalled, but must not hide that a chunk's fate is unknown.
    const failure = await lastWrite.then(ignore, (failure) => failure);
    throw mayHaveCommitted(failure) ? withProgress(failure, written) : signal.reason;
  }
}

import { DynamicSqlError } from "../core/errors.ts";
import { snapshot, unfit, wholeNumber } from "../core/part.ts";
import type { InsertOf, Table } from "../schema/table_types.ts";
import { insertInto } from "../statements/insert_into.ts";
import { abortable, type CallOptions, GRACE_MS } from "./abort.ts";
import { type Database, sessionOf } from "./database.ts";
import { runInsert } from "./inserting.ts";

/** How `writeChunks` commits. */
export interface ChunkOptions extends CallOptions {
  /** The records in a chunk. The default is 1,000. */
  readonly size?: number | undefined;
  /** Is told, after each chunk, how many rows are in. It is awaited. */
  readonly onProgress?: ((rowsWritten: number) => unknown) | undefined;
}

/** `error`, saying how many rows are in. It keeps its class, so that a caller can still tell what went wrong. */
function withProgress(error: unknown, rowsWritten: number): unknown {
  const note = `${rowsWritten} rows were written before this`;
  const noted = error instanceof Error && Reflect.set(error, "message", `${error.message} (${note})`);
  return Object.assign(noted ? error : new DynamicSqlError(`Writing failed: ${note}`, { cause: error }), {
    rowsWritten,
  });
}

/**
 * Inserts `records` a chunk at a time, in constant memory, and gives the number of rows written. Each chunk commits
 * whole. After a failure, the error's `rowsWritten` and its message say how many rows are in.
 */
export async function writeChunks<T extends Table>(
  db: Database,
  table: T,
  records: Iterable<NoInfer<InsertOf<T>>> | AsyncIterable<NoInfer<InsertOf<T>>>,
  options: ChunkOptions = {},
): Promise<number> {
  const { onProgress, signal } = options, size = wholeNumber(options.size ?? 1000, "size", 1);
  const session = sessionOf(db), target = insertInto(table);
  if (typeof records !== "object" || !records || !(Symbol.iterator in records || Symbol.asyncIterator in records)) {
    throw unfit("the records to write", "an iterable or an async iterable", records);
  }
  let written = 0, chunk: unknown[] = [];

  async function flush(): Promise<void> {
    const model = target.values(chunk as never).build();
    chunk = [];
    written += (await runInsert(session, model, false, signal)).rowsAffected;
    await onProgress?.(written);
  }

  async function writeAll(): Promise<void> {
    signal?.throwIfAborted();
    // A record is copied as it arrives, since a source may reuse one object.
    if (Symbol.asyncIterator in records) {
      for await (const record of records) if (chunk.push(snapshot(record)) === size) await flush();
    } else for (const record of records) if (chunk.push(snapshot(record)) === size) await flush();
    if (chunk.length) await flush();
  }

  try {
    await abortable(writeAll(), signal, 2 * GRACE_MS);
    return written;
  } catch (error) {
    throw signal?.aborted ? signal.reason : withProgress(error, written);
  }
}

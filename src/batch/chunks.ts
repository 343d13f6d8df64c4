import { DynamicSqlError } from "../core/errors.ts";
import { snapshot, unfit, wholeNumber } from "../core/part.ts";
import { type Database, sessionOf } from "../running/database.ts";
import { runInsert } from "../running/insert/run.ts";
import { relationOf } from "../schema/relation.ts";
import type { InsertOf, Table } from "../schema/table_types.ts";
import { abortable, type CallOptions, either, GRACE_MS } from "../sessions/abort.ts";
import { expectRecord } from "../statements/assignments.ts";
import { insertInto } from "../statements/insert/insert_into.ts";
import { pacer } from "./pacing.ts";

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
  const noted = error instanceof Error && Object.isExtensible(error) &&
    Reflect.set(error, "message", `${error.message} (${note})`);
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
  const { onProgress } = options, size = wholeNumber(options.size ?? 1000, "size", 1);
  const session = sessionOf(db), target = insertInto(table), relation = relationOf(table);
  const signal = either(session.signal, options.signal), pause = pacer(signal);
  if (onProgress !== undefined && typeof onProgress !== "function") throw unfit("onProgress", "a function", onProgress);
  if (typeof records !== "object" || !records || !(Symbol.iterator in records || Symbol.asyncIterator in records)) {
    throw unfit("the records to write", "an iterable or an async iterable", records);
  }
  let written = 0, chunk: unknown[] = [];

  /** Adds a copy of `record`, since a source may reuse one object, and says whether the chunk is full. */
  function add(record: unknown): boolean {
    signal?.throwIfAborted();
    const copy = { ...expectRecord(relation, record) };
    for (const key in copy) if (typeof copy[key] === "object") copy[key] = snapshot(copy[key]);
    return chunk.push(copy) === size;
  }

  async function flush(): Promise<void> {
    const model = target.values(chunk as never).build();
    chunk = [];
    written += (await runInsert(session, model, false, signal)).rowsAffected;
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
    throw signal?.aborted ? signal.reason : withProgress(error, written);
  }
}

import { ResultError, TransactionError } from "../core/errors.ts";
import type { ValueKind } from "../core/value_type.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { expectHandle } from "./guards.ts";
import { changesRows, controlsTransaction, verbOf } from "./sqlite_tokens.ts";
import { removeTags, withTags } from "./tagged_cells.ts";
import { withTextValues } from "./text_values.ts";

/** What a {@link LibsqlClient} and its transactions have in common. */
interface LibsqlExecutor {
  execute(statement: { sql: string; args: never }): Promise<{
    columns: string[];
    rows: ArrayLike<unknown>[];
    rowsAffected: number;
  }>;
}

/** A transaction of a {@link LibsqlClient}. */
interface LibsqlTransaction extends LibsqlExecutor {
  readonly closed: boolean;
  commit(): Promise<void>;
  rollback(): Promise<void>;
  close(): void;
}

/** A client of `@libsql/client`, on a file or on a server. */
export interface LibsqlClient extends LibsqlExecutor {
  /** How it reaches the database: `"file"`, `"http"` or `"ws"`. */
  readonly protocol: string;
  /** Whether it has been closed. */
  readonly closed: boolean;
  /** Replaces its connections. Older versions lack this. */
  reconnect?(): unknown;
  /** Begins a transaction on a connection of its own. */
  transaction(mode: "deferred" | "write"): Promise<LibsqlTransaction>;
}

/** With tags, these kinds of column are exact whatever `intMode` the client was opened with. */
const TAGGED_KINDS: readonly ValueKind[] = ["integer", "bigint", "decimal", "real", "any"];

const READS = ["select", "values", "explain"];

/** With its default `intMode`, the client throws for an integer that it would have to round. */
function asResultError(cause: unknown): unknown {
  if (!/integer.* (too large to be|cannot be) safely represented/.test(`${(cause as Error)?.message}`)) return cause;
  const advice = `declare it bigint(), or for hand-written SQL open the client with intMode: "bigint"`;
  return new ResultError(`Cannot read an integer beyond 2^53: ${advice}`, { cause });
}

function toCell(cell: unknown): unknown {
  if (cell instanceof ArrayBuffer) return new Uint8Array(cell);
  return typeof cell === "bigint" && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
}

async function execute(executor: LibsqlExecutor, query: DriverQuery): Promise<DriverResult> {
  const tagged = query.kinds?.map((kind) => TAGGED_KINDS.includes(kind)) ?? [];
  const text = tagged.includes(true) ? withTags(query.sql, tagged) : query.sql;
  const { sql, values } = withTextValues(text, query.values, true);
  const result = await executor.execute({ sql, args: values as never }).catch((cause) => {
    throw asResultError(cause);
  });
  const rows = result.rows.map((row) => Array.from(row, toCell));
  removeTags(rows, tagged);
  // After any other statement, the client's count is still that of the last write.
  const changes = !result.columns.length && changesRows(sql) ? result.rowsAffected : 0;
  return { rows, columns: result.columns, rowCount: rows.length || changes };
}

/**
 * The client keeps a connection only for a transaction that it began itself. So the statements that begin and end one
 * become calls of its methods.
 */
function pinnedConnection(client: LibsqlClient): DriverConnection {
  let transaction: LibsqlTransaction | undefined;
  // A server refuses the pragma of this name, and a "read" transaction takes writes. So the setting is kept here.
  let queryOnly = false;

  async function query(query: DriverQuery): Promise<DriverResult> {
    const { sql } = query, verb = verbOf(sql);
    if (sql === "pragma query_only") return { rows: [[Number(queryOnly)]], columns: ["query_only"], rowCount: 1 };
    if (sql === "pragma query_only = on" || sql === "pragma query_only = off") {
      queryOnly = sql.endsWith("on");
    } else if (verb === "begin" && (!transaction || transaction.closed)) {
      transaction?.close();
      transaction = await client.transaction(sql === "begin" ? "deferred" : "write");
    } else if (sql === "commit" && transaction) {
      await transaction.commit();
    } else if (sql === "rollback" && transaction) {
      // The client has rolled back already if a commit failed, or the connection was lost.
      if (!transaction.closed) await transaction.rollback();
    } else if (queryOnly && !READS.includes(verb) && !controlsTransaction(sql)) {
      throw new Error("attempt to write a readonly database");
    } else {
      return await execute(transaction ?? client, query);
    }
    return { rows: [], rowCount: 0 };
  }

  return { query, release: () => transaction?.close() };
}

/**
 * On a file, the client leaves a statement that met a lock in progress. Its connection then reads old rows, and reports
 * writes that it never commits. So the client must reconnect before it is used again.
 */
function reconnectingAfterLock(client: LibsqlClient, connection: DriverConnection): DriverConnection {
  let metLock = false;
  return {
    async query(query): Promise<DriverResult> {
      try {
        return await connection.query(query);
      } catch (error) {
        metLock ||= /^SQLITE_BUSY/.test(`${(error as { code?: unknown }).code}`);
        throw error;
      }
    },
    release(broken): void {
      connection.release?.(broken);
      if (metLock && !client.closed) client.reconnect?.();
    },
  };
}

/** Runs statements through a client of `@libsql/client`: on a file, in memory, or on a server such as Turso's. */
export function libsqlDriver(client: LibsqlClient): Driver {
  for (const method of ["execute", "transaction"]) expectHandle(client, method, "a client of @libsql/client");
  const anyConnection: DriverConnection = {
    query(query) {
      // The client would roll a `begin` back at once, and commit each statement after it.
      if (query.kinds || !controlsTransaction(query.sql)) return execute(client, query);
      throw new TransactionError("Cannot begin or end a transaction by hand on libSQL: use db.transaction");
    },
  };
  const connect = (pinned: boolean): DriverConnection => pinned ? pinnedConnection(client) : anyConnection;
  if (client.protocol !== "file") return { dialect: "sqlite", connect };
  // Callers take turns on a file, since a statement that waited for its lock would block the thread that holds it.
  return { dialect: "sqlite", exclusive: client, connect: (pinned) => reconnectingAfterLock(client, connect(pinned)) };
}

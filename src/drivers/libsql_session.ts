/** Statements and transactions on a client of `@libsql/client`. */
import { ResultError, TransactionError } from "../core/errors.ts";
import type { ValueKind } from "../core/value_type.ts";
import type { DriverQuery, DriverResult } from "./driver.ts";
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
 * The client keeps a connection only for a transaction that it began itself, and would roll a `begin` back at once. So
 * the statements that begin and end a transaction become calls of its methods.
 */
export class LibsqlSession {
  readonly #client: LibsqlClient;
  #current: LibsqlTransaction | undefined;
  /** A server refuses the pragma of this name, and a "read" transaction takes writes. So the setting is kept here. */
  #queryOnly = false;

  constructor(client: LibsqlClient) {
    this.#client = client;
  }

  /** Whether a transaction is open, as far as the client knows. */
  get inTransaction(): boolean {
    return this.#current?.closed === false;
  }

  async run(query: DriverQuery): Promise<DriverResult> {
    const { sql } = query, verb = verbOf(sql), current = this.#current;
    if (sql === "pragma query_only") return { rows: [[Number(this.#queryOnly)]], columns: ["query_only"], rowCount: 1 };
    if (sql === "pragma query_only = on" || sql === "pragma query_only = off") {
      this.#queryOnly = sql.endsWith("on");
    } else if (!current && verb === "begin") {
      this.#current = await this.#client.transaction(/immediate|exclusive/i.test(sql) ? "write" : "deferred");
    } else if (!current && verb === "savepoint") {
      throw new TransactionError("Cannot make a savepoint outside a transaction on libSQL: use db.transaction");
    } else if (current && (sql === "commit" || sql === "rollback")) {
      // The client ends the transaction even if this fails.
      this.#current = undefined;
      await current[sql]();
    } else if (this.#queryOnly && !READS.includes(verb) && !controlsTransaction(sql)) {
      throw new Error("attempt to write a readonly database");
    } else {
      return await execute(current ?? this.#client, query);
    }
    return { rows: [], rowCount: 0 };
  }

  /** Rolls back whatever is open, and gives its connection back to the client. */
  close(): void {
    this.#current?.close();
    this.#current = undefined;
  }
}

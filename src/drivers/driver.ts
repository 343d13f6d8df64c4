import type { ValueKind } from "../core/kinds/kind.ts";

/** One statement for a driver to run. */
export interface DriverQuery {
  /** The text, with the dialect's own placeholders. */
  readonly sql: string;
  /** The values, in placeholder order. */
  readonly values: readonly unknown[];
  /** The kind of each column of the result. It is absent for SQL written by hand, whose columns are not known. */
  readonly kinds?: readonly ValueKind[] | undefined;
  /** Whether a plan that the server keeps for the text would suit any values. Only then may the statement be named. */
  readonly preparable?: boolean | undefined;
}

/**
 * What a statement gave. A cell must lose nothing: the server's text is always right, and so is a number, bigint,
 * boolean or `Uint8Array` that holds the value exactly. JSON must be text. A cell of kind `"any"`, or of unknown kind,
 * reaches the user as it is.
 */
export interface DriverResult {
  /** The rows, each an array of cells. */
  readonly rows: unknown[][];
  /** The names of the columns. They are read only when the query had no `kinds`. */
  readonly columns?: readonly string[] | undefined;
  /** How many rows a write matched. */
  readonly rowCount: number;
  /** On MySQL, the first key that an insert generated. */
  readonly insertId?: number | bigint | string | undefined;
}

/** A connection, lent until `release`. It is given one statement at a time. */
export interface DriverConnection {
  /** Runs a statement. */
  query(query: DriverQuery): DriverResult | Promise<DriverResult>;
  /** Gives a select's rows a few at a time. PostgreSQL needs none, since it has cursors in SQL. */
  stream?(query: DriverQuery): Iterable<DriverResult> | AsyncIterable<DriverResult>;
  /** Asks the server to stop the running statement. */
  cancel?(): unknown;
  /**
   * Gives the connection back. One that is `broken` may be running a statement or be inside a transaction, and must not
   * be lent again. A lone connection, which cannot be replaced, leaves this out.
   */
  release?(broken: boolean): void;
}

/** What `database` runs statements through. */
export interface Driver {
  /** The database at the other end. */
  readonly dialect: "postgres" | "mysql" | "sqlite";
  /** When there is only one connection: an extensible object that stands for it. Callers then take turns. */
  readonly exclusive?: object | undefined;
  /** The most connections that its pool lends at once. With it, `waitTimeoutMs` applies to the pool too. */
  readonly poolSize?: number | undefined;
  /** The most values in one statement, where that is fewer than the database allows. */
  readonly maxParameters?: number | undefined;
  /** It names each `preparable` statement, so that the server may keep a plan for it. */
  readonly prepares?: boolean | undefined;
  /** Lends a connection. Unless it is to be `pinned`, it will run one statement, and may stand for a whole pool. */
  connect(pinned: boolean): DriverConnection | Promise<DriverConnection>;
  /**
   * For a database that has no transactions, such as Cloudflare D1: runs statements in order, all or nothing, and gives
   * a result for each. A driver that has this is never asked to `begin`.
   */
  batch?(queries: readonly DriverQuery[]): Promise<DriverResult[]>;
}

/** How many rows are fetched at a time when streaming. */
export const STREAM_BATCH = 1000;

/** How long an adapter waits for the second connection through which it cancels. */
export const CANCEL_TIMEOUT_MS = 4000;

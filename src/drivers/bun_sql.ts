import { InvalidValueError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import { utcClock } from "../core/spelling.ts";
import { mysqlCellReader, type MysqlColumn } from "./bun_mysql_cells.ts";
import { postgresCellReader } from "./bun_postgres_cells.ts";
import { changeColumn, isUntyped, shortestFloat, withMicroseconds } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { expectBegin, expectCommit, expectHandle, tooOld } from "./guards.ts";

/** Bun's `SQL` for PostgreSQL or MySQL, or a connection reserved from it. */
export interface BunSqlHandle {
  /** Runs a statement. */
  unsafe(sql: string): unknown;
  /** Sends what is waiting. */
  flush(): void;
  /** Its settings, which name the database. */
  readonly options: { readonly adapter?: string | undefined };
}

interface Result extends Array<unknown[]> {
  readonly count: number | null;
  readonly command: string;
  readonly affectedRows: number | null;
  readonly lastInsertRowid: number | string | null;
  readonly columns?: (MysqlColumn & { name: string })[] | null;
}

interface Pending extends PromiseLike<Result> {
  values(): Pending;
  raw(): Pending;
  cancel(): unknown;
}

interface Sql extends BunSqlHandle {
  (template: string[]): Pending;
  readonly options: { adapter?: string; max?: number; prepare?: boolean; bigint?: boolean };
  unsafe(sql: string, values?: readonly unknown[]): Pending;
  reserve(): Promise<Sql>;
  release?(): void;
  close(): Promise<void>;
}

/** The type codes of JSON and of days, which Bun has already parsed, and of four-byte floats, which it has widened. */
const TYPES = { postgres: { json: [114, 3802], day: 1082, float: 700 }, mysql: { json: [245], day: 10, float: 4 } };

type Dialect = keyof typeof TYPES;

/**
 * Bun's own parsing drops microseconds and the server's text, and misreads a computed bit. So typed columns are read
 * from the bytes. On MySQL those do not always tell text from binary, so there it is done only for the kinds that need it.
 */
function readsBytes(dialect: Dialect, { kinds }: DriverQuery): boolean {
  if (!kinds) return false;
  if (dialect === "postgres" || kinds.includes("timestamp") || kinds.includes("boolean")) return true;
  return (kinds.includes("text") || kinds.includes("json")) && !kinds.includes("any");
}

/** Whether to prepare it, and so to be answered in binary. In text, MySQL cuts a FLOAT to six digits. */
function isPrepared(dialect: Dialect, { values, kinds }: DriverQuery): boolean {
  return values.length > 0 || dialect === "mysql" && !!kinds?.includes("real");
}

function start(sql: Sql, dialect: Dialect, query: DriverQuery): Pending {
  const { sql: text, values } = query;
  // `unsafe` sends a statement that binds nothing as plain text, while a template is always prepared.
  if (!values.length && isPrepared(dialect, query)) return sql(Object.defineProperty([text], "raw", { value: [text] }));
  return sql.unsafe(text, values.map((value) => toBindable(dialect, value)));
}

function fromBytes(sql: Sql, dialect: Dialect, query: DriverQuery, rows: Result): void {
  const { prepare, bigint = false } = sql.options;
  const isBinary = isPrepared(dialect, query) && (dialect === "mysql" || prepare !== false);
  rows.columns?.forEach((column, at) => {
    const format = { kind: query.kinds![at] ?? "any", isBinary, bigint };
    changeColumn(
      rows,
      at,
      dialect === "mysql" ? mysqlCellReader(column, format) : postgresCellReader(column.type, format),
    );
  });
}

function fromValues(dialect: Dialect, query: DriverQuery, rows: Result): void {
  const { json, day, float } = TYPES[dialect];
  rows.columns?.forEach(({ type }, at) => {
    if (type === float) changeColumn(rows, at, shortestFloat);
    if (isUntyped(query, at)) return;
    if (json.includes(type)) changeColumn(rows, at, JSON.stringify);
    // What is cut off is "T00:00:00.000Z".
    if (type === day) changeColumn(rows, at, (date: Date) => date.toJSON?.()?.slice(0, -14));
  });
}

function toBindable(dialect: Dialect, value: unknown): unknown {
  if (dialect === "mysql") return withMicroseconds(value, utcClock);
  // Bun would send a fraction as float8, which equals no float4 and is no exact numeric.
  return typeof value === "number" && value % 1 ? `${value}` : withMicroseconds(value);
}

function lend(sql: Sql, dialect: Dialect): DriverConnection {
  const mysql = dialect === "mysql";
  let pending: Pending | undefined;

  async function query(query: DriverQuery): Promise<DriverResult> {
    expectBegin(query, "savepoint" in sql);
    const asBytes = readsBytes(dialect, query), statement = start(sql, dialect, query);
    const all = await (pending = asBytes ? statement.raw() : statement.values());
    const first = all[0] as unknown as Result | undefined;
    // A procedure gives a list of results, of which the first is its rows.
    const rows = first && "count" in first ? first : all;
    expectCommit(query, rows.command);
    if (asBytes) fromBytes(sql, dialect, query, rows);
    else fromValues(dialect, query, rows);
    const rowCount = (mysql && !rows.length ? rows.affectedRows : rows.count) ?? 0;
    return {
      rows,
      columns: rows.columns?.map((column) => column.name) ?? [],
      rowCount,
      insertId: rows.lastInsertRowid ?? 0,
    };
  }

  return { query, cancel: () => pending?.cancel() };
}

async function reserve(pool: Sql, dialect: Dialect): Promise<DriverConnection> {
  const sql = await pool.reserve();
  // Closing frees the place in the pool even when the server no longer answers.
  return { ...lend(sql, dialect), release: (broken) => broken ? sql.close().catch(ignore) : sql.release!() };
}

/** Runs statements through Bun's `SQL`. For MySQL, open it with `foundRows: true`, so that matched rows are counted. */
export function bunSqlDriver(handle: BunSqlHandle): Driver {
  expectHandle(handle, "flush", "Bun's SQL");
  const sql = handle as Sql,
    { adapter = "postgres", max } = sql.options,
    pooled = !sql.release && !("savepoint" in sql);
  if (adapter === "sqlite") {
    throw new InvalidValueError("Cannot use Bun's SQL for SQLite: give bun:sqlite to sqliteDriver");
  }
  // This option came with the descriptions of a result's columns, without which no cell can be read.
  if (!("foundRows" in sql.options)) throw tooOld("Bun's SQL", "Bun 1.4.4");
  const dialect = adapter === "postgres" ? adapter : "mysql";
  return {
    dialect,
    exclusive: !pooled || max === 1 ? handle : undefined,
    poolSize: max,
    connect: async (pinned) => pinned && pooled ? await reserve(sql, dialect) : lend(sql, dialect),
  };
}

import { InvalidValueError } from "../core/errors.ts";
import { changeColumn, isUntyped, shortestFloat } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { expectBegin, expectCommit, expectHandle } from "./guards.ts";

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
  readonly columns?: { name: string; type: number }[];
}

interface Pending extends PromiseLike<Result> {
  values(): Pending;
  cancel(): unknown;
}

interface Sql extends BunSqlHandle {
  readonly options: { adapter?: string; max?: number };
  unsafe(sql: string, values?: readonly unknown[]): Pending;
  reserve(): Promise<Sql>;
  release?(): void;
}

/** The type codes of JSON and of days, which Bun has already parsed, and of four-byte floats, which it has widened. */
const TYPES = { postgres: { json: [114, 3802], day: 1082, float: 700 }, mysql: { json: [245], day: 10, float: 4 } };

function lend(sql: Sql, dialect: "postgres" | "mysql", reserved: boolean): DriverConnection {
  const { json, day, float } = TYPES[dialect], mysql = dialect === "mysql";
  let pending: Pending | undefined;

  async function query(query: DriverQuery): Promise<DriverResult> {
    expectBegin(query, "savepoint" in sql);
    // On PostgreSQL Bun would send a fraction as float8, which equals no float4 and is no exact numeric.
    const values = mysql ? query.values : query.values.map((v) => typeof v === "number" && v % 1 ? `${v}` : v);
    pending = sql.unsafe(query.sql, values).values();
    const all = await pending;
    const first = all[0] as unknown as Result | undefined;
    // A procedure gives a list of results, of which the first is its rows.
    const rows = first && "count" in first ? first : all, columns = rows.columns ?? [];
    expectCommit(query, rows.command);
    columns.forEach(({ type }, at) => {
      if (type === float) changeColumn(rows, at, shortestFloat);
      if (isUntyped(query, at)) return;
      if (json.includes(type)) changeColumn(rows, at, JSON.stringify);
      // What is cut off is "T00:00:00.000Z".
      if (type === day) changeColumn(rows, at, (date: Date) => date.toJSON?.()?.slice(0, -14));
    });
    const rowCount = (mysql && !rows.length ? rows.affectedRows : rows.count) ?? 0;
    return { rows, columns: columns.map((column) => column.name), rowCount, insertId: rows.lastInsertRowid ?? 0 };
  }

  return {
    query,
    cancel: () => pending?.cancel(),
    // Bun discards whatever a released connection still has open, and replaces one that has closed.
    release: () => reserved && sql.release!(),
  };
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
  const dialect = adapter === "postgres" ? adapter : "mysql";
  return {
    dialect,
    exclusive: !pooled || max === 1 ? handle : undefined,
    connect: async (pinned) => lend(pinned && pooled ? await sql.reserve() : sql, dialect, pinned && pooled),
  };
}

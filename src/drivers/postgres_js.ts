import { changeColumn, expectHandle, isUntyped } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";

/** What `postgres()` of postgres.js 3 or 4 gives, or a connection reserved from it. */
export interface PostgresJsHandle {
  /** Runs a statement. */
  unsafe(sql: string): unknown;
  /** Gives a value a type. */
  typed(value: string, oid: number): unknown;
}

interface Result extends Array<unknown[]> {
  readonly count: number | null;
  readonly columns?: { name: string; parser?: (text: string) => unknown }[];
}

interface Pending extends PromiseLike<Result> {
  raw(): Pending;
  values(): Pending;
  cancel(): unknown;
}

interface Sql extends PostgresJsHandle {
  readonly options?: { max?: number };
  unsafe(sql: string, values?: unknown[], options?: object): Pending;
  reserve?(): Promise<Sql>;
  release?(): void;
}

/** The inside of a connection of postgres.js 3, whose reserved handles do not notice that it has closed. */
interface Wire {
  readonly reserved: unknown;
  terminate(): void;
}

/** The type "unknown": the server infers the real one, and the driver leaves the text alone. */
const UNKNOWN = 705;

function lend(sql: Sql, reserved: boolean): DriverConnection {
  let pending: Pending | undefined, wire: Wire | undefined, reservation: unknown, failure: unknown;
  const closed = (): boolean => !!wire && wire.reserved !== reservation;
  const onexecute = (connection: Wire): boolean => {
    if (!wire) [wire, reservation] = [connection, connection.reserved];
    return true;
  };
  const options = reserved ? { simple: false, onexecute } : { simple: false };

  async function query(query: DriverQuery): Promise<DriverResult> {
    // Version 3 would crash the process, or run the statement on whichever connection has replaced this one.
    if (failure || closed()) {
      throw failure ?? Object.assign(new Error("The connection closed"), { code: "CONNECTION_CLOSED" });
    }
    const values = query.values.map((value) => typeof value === "string" ? sql.typed(value, UNKNOWN) : value);
    // Its parsers shift or round these, and the server's text is slower to read, so that is asked for only here.
    const raw = query.kinds?.some((kind) => kind === "timestamp" || kind === "date" || kind === "json");
    pending = sql.unsafe(query.sql, values, options);
    try {
      const rows = await (raw ? pending.raw() : pending.values()), columns = rows.columns ?? [];
      columns.forEach(({ parser }, at) => {
        if (raw) changeColumn(rows, at, parser && isUntyped(query, at) ? (bytes) => parser(`${bytes}`) : String);
      });
      return { rows, columns: columns.map((column) => column.name), rowCount: rows.count ?? 0 };
    } catch (error) {
      if (wire && "syscall" in (error as object)) failure = error;
      throw error;
    }
  }

  return {
    query,
    cancel: () => pending?.cancel(),
    release(broken): void {
      if (reserved && !closed()) broken && wire ? wire.terminate() : sql.release!();
    },
  };
}

/** Runs statements through postgres.js 3 or 4. */
export function postgresJsDriver(handle: PostgresJsHandle): Driver {
  expectHandle(handle, "unsafe", "what postgres() gives");
  const sql = handle as Sql, pooled = !!sql.reserve && !sql.release;
  return {
    dialect: "postgres",
    exclusive: !pooled || sql.options?.max === 1 ? handle : undefined,
    maxParameters: 65533,
    connect: async (pinned) => pinned && pooled ? lend(await sql.reserve!(), true) : lend(sql, false),
  };
}

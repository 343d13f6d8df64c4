import { changeColumn, isUntyped } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { expectBegin, expectCommit, expectHandle } from "./guards.ts";
import { type Line, lineOfVersion3, type Pending, type Result } from "./postgres_js_3.ts";

/** What `postgres()` of postgres.js 3 or 4 gives, or a connection reserved from it. */
export interface PostgresJsHandle {
  /** Runs a statement. */
  unsafe(sql: string): unknown;
  /** Gives a value a type. */
  typed(value: string, oid: number): unknown;
}

interface Sql extends PostgresJsHandle {
  readonly options?: { max?: number };
  /** Version 4 has it. */
  readonly identifier?: unknown;
  unsafe(sql: string, values?: unknown[], options?: object): Pending;
  reserve?(): Promise<Sql>;
  release?(): void;
}

/** The type "unknown": the server infers the real one, and the driver leaves the text alone. */
const UNKNOWN = 705;

function lineOfVersion4(reserved: Sql | undefined): Line {
  let pending: Pending | undefined;
  return {
    send: (make) => pending = make(),
    cancel: () => pending?.cancel(),
    // It discards whatever a released connection still has open, and replaces one that has closed.
    release: () => reserved?.release?.(),
  };
}

/** Typed columns are read from the server's text, since parsers and transforms, the user's too, shift and round. */
function start(sql: Sql, query: DriverQuery): Pending {
  expectBegin(query, "savepoint" in sql);
  const values = query.values.map((value) =>
    typeof value === "object" || typeof value === "boolean" ? value : sql.typed(`${value}`, UNKNOWN)
  );
  const pending = sql.unsafe(query.sql, values, { simple: false });
  if (!query.kinds) return pending.values();
  if (!sql.identifier) return pending.raw();
  return pending.values().transform(false).parsers((column, at) => isUntyped(query, at) && column.parser);
}

function toResult(sql: Sql, query: DriverQuery, rows: Result): DriverResult {
  const columns = rows.columns ?? [];
  expectCommit(query, rows.command);
  if (query.kinds && !sql.identifier) {
    columns.forEach(({ parser }, at) => {
      const parse = isUntyped(query, at) && parser;
      // The parser of an array starts after its opening brace.
      const read = (text: string): unknown => parse ? parse(parse.array ? text.slice(1) : text) : text;
      changeColumn(rows, at, (bytes: object) => read(bytes.toString()));
    });
  }
  return { rows, columns: columns.map((column) => column.name), rowCount: rows.count ?? 0 };
}

/** Runs statements through postgres.js 3 or 4. */
export function postgresJsDriver(handle: PostgresJsHandle): Driver {
  expectHandle(handle, "typed", "what postgres() gives");
  const given = handle as Sql, pooled = !!given.reserve && !given.release;
  return {
    dialect: "postgres",
    exclusive: !pooled || given.options?.max === 1 ? handle : undefined,
    maxParameters: 65533,
    async connect(pinned): Promise<DriverConnection> {
      const reserved = pinned && pooled && given.identifier ? await given.reserve!() : undefined;
      const sql = reserved ?? given;
      const { send, cancel, release } = sql.identifier ? lineOfVersion4(reserved) : lineOfVersion3(pinned && pooled);
      return { query: async (query) => toResult(sql, query, await send(() => start(sql, query))), cancel, release };
    },
  };
}

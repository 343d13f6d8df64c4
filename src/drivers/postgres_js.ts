import { changeColumn, isUntyped, withMicroseconds } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { expectBegin, expectCommit, expectHandle, tooOld } from "./guards.ts";
import { MOST_NAMED, type PrepareOptions, rerunIfStale, wantsPrepare } from "./named_statements.ts";
import { senderOfVersion3 } from "./postgres_js_3.ts";
import type { Pending, Result, Sender, Sql } from "./postgres_js_types.ts";

/** What `postgres()` of postgres.js 3 or 4 gives, or a connection reserved from it. */
export interface PostgresJsHandle {
  /** Runs a statement. */
  unsafe(sql: string): unknown;
  /** Gives a value a type. */
  typed(value: string, oid: number): unknown;
}

/** The type "unknown": the server infers the real one, and the driver leaves the text alone. */
const UNKNOWN = 705;

/** A longer text is mostly a list or a large insert, which seldom comes again and takes much of the server's memory. */
const LONGEST_NAMED = 10_000;

function senderOfVersion4(sql: Sql, isReserved: boolean): Sender {
  let pending: Pending | undefined;
  return {
    send: (make) => pending = make(sql),
    // If the server does not answer this, the client closes the connection.
    cancel: () => pending?.cancel(),
    // It discards whatever a released connection still has open, and replaces one that has closed.
    release: () => isReserved && sql.release!(),
  };
}

/** For each client: the texts that it has named, and whether each may still be. */
const NAMED = /* @__PURE__ */ new WeakMap<object, Map<string, boolean>>();

/** The client cannot be told to drop a statement, so the first texts to come take the places for good. */
function mayName(named: Map<string, boolean>, text: string): boolean {
  if (!named.has(text) && named.size < MOST_NAMED && text.length <= LONGEST_NAMED) named.set(text, true);
  return named.get(text) ?? false;
}

/** Typed columns are read from the server's text, since parsers and transforms, the user's too, shift and round. */
function start(sql: Sql, query: DriverQuery, prepare: boolean): Pending {
  expectBegin(query, "savepoint" in sql);
  const values = query.values.map((value) => withMicroseconds(value)).map((value) =>
    typeof value === "object" || typeof value === "boolean" ? value : sql.typed(`${value}`, UNKNOWN)
  );
  const pending = sql.unsafe(query.sql, values, { simple: false, prepare });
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

/** Runs statements through postgres.js 3.4, or 4.2 and later. */
export function postgresJsDriver(handle: PostgresJsHandle, options?: PrepareOptions): Driver {
  expectHandle(handle, "typed", "what postgres() gives");
  const given = handle as Sql, pooled = "end" in given;
  // A statement is sent only when it is awaited, so this one just shows what the version can do.
  const sample = given.unsafe(""), isVersion3 = "canceller" in sample;
  if (isVersion3 && !("values" in sample)) throw tooOld("postgres.js", "3.4");
  if (!isVersion3 && !("transform" in sample)) throw tooOld("postgres.js 4", "4.2");
  if (wantsPrepare(options) && !NAMED.has(handle)) NAMED.set(handle, new Map());
  const named = options?.prepare ? NAMED.get(handle) : undefined;

  async function openSender(pinned: boolean): Promise<Sender> {
    if (isVersion3) return senderOfVersion3(given, pinned);
    return senderOfVersion4(pinned ? await given.reserve!() : given, pinned);
  }

  async function connect(pinned: boolean): Promise<DriverConnection> {
    const { send, cancel, release } = await openSender(pinned && pooled);
    const run = async (query: DriverQuery, prepare: boolean): Promise<DriverResult> =>
      toResult(given, query, await send((sql) => start(sql, query, prepare)));

    function query(query: DriverQuery): Promise<DriverResult> {
      if (!named || !query.preparable || !mayName(named, query.sql)) return run(query, false);
      return run(query, true).catch((error) =>
        rerunIfStale(error, () => run(query, false), () => named.set(query.sql, false))
      );
    }
    return pooled ? { query, cancel, release } : { query, cancel };
  }

  const poolSize = given.options?.max;
  return {
    dialect: "postgres",
    exclusive: !pooled || poolSize === 1 ? handle : undefined,
    poolSize,
    prepares: !!named,
    maxParameters: 65533,
    connect,
  };
}

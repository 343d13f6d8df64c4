import { ResultError } from "../core/errors.ts";
import { misplaced, unfit } from "../core/part.ts";
import { utcClock } from "../core/spelling.ts";
import { statementCache } from "../core/statement_cache.ts";
import { changeColumn, isUntyped } from "./cells.ts";
import { type Driver, type DriverQuery, type DriverResult, STREAM_BATCH } from "./driver.ts";
import { afterComments, expectHandle, tooOld } from "./guards.ts";
import { hidesErrors, iterateToMarkedEnd } from "./sqlite_iteration.ts";

/** A database of node:sqlite, bun:sqlite or better-sqlite3. */
export interface SqliteDatabase {
  /** Compiles a statement. */
  prepare(sql: string): unknown;
  /** Runs a script. */
  exec(sql: string): unknown;
}

/** The three libraries' statements, as one. Each has only some of these. */
interface Statement {
  readonly reader?: boolean;
  readonly columnNames?: string[];
  columns?(): { name: string }[];
  setReturnArrays?(on: boolean): void;
  setReadBigInts?(on: boolean): void;
  safeIntegers?(on: boolean): void;
  raw(on: boolean): void;
  values?(...values: unknown[]): unknown[][];
  all(...values: unknown[]): unknown[][];
  iterate(...values: unknown[]): Iterable<object>;
  run(...values: unknown[]): { changes: number | bigint };
  finalize?(): void;
}

interface Prepared {
  readonly statement: Statement;
  readonly columns: string[];
  bigints?: boolean;
}

const MOST_STATEMENTS = 256;

/** Two of the libraries bind 5 as 5.0, and each misreads a date, an array or an object in its own way. */
export function toBindable(value: unknown): unknown {
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === "boolean") return BigInt(value);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (value instanceof Date) return utcClock(value);
  throw unfit("a SQLite parameter", "a primitive, a Date or bytes, or use a json column", value);
}

function prepare(database: SqliteDatabase, sql: string): Prepared {
  const statement = database.prepare(sql) as Statement;
  if (statement.setReadBigInts && !(statement.columns && statement.setReturnArrays)) {
    throw tooOld("node:sqlite", "Deno 2.9, or to Node 22.16");
  }
  const columns = statement.columnNames ?? (statement.reader === false ? [] : statement.columns!().map((c) => c.name));
  statement.setReturnArrays?.(true);
  if (statement.reader && !statement.values) statement.raw(true);
  return { statement, columns };
}

/** Reads integers as bigints only where a number might not do, since that is slower. */
function chooseIntegers(prepared: Prepared, { kinds }: DriverQuery): Statement {
  const bigints = !kinds || kinds.some((kind) => kind === "bigint" || kind === "decimal" || kind === "any");
  const { statement } = prepared;
  if (prepared.bigints !== bigints) (statement.setReadBigInts ?? statement.safeIntegers)!.call(statement, bigints);
  prepared.bigints = bigints;
  return statement;
}

function toResult(rows: unknown[][], { columns }: Prepared, query: DriverQuery): DriverResult {
  const narrow = (cell: unknown): unknown =>
    typeof cell === "bigint" && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
  for (let at = 0; at < columns.length; at++) if (isUntyped(query, at)) changeColumn(rows, at, narrow);
  return { rows, columns, rowCount: rows.length };
}

/** Where the others round a huge integer, which the decoder then refuses, node:sqlite throws. */
function asResultError(cause: unknown, { columns }: Prepared, { kinds }: DriverQuery): unknown {
  if ((cause as { code?: string }).code !== "ERR_OUT_OF_RANGE") return cause;
  const suspects = columns.filter((_, at) => kinds?.[at] === "integer").join(" or ") || columns;
  return new ResultError(`Cannot read a value of ${suspects}: it is beyond 2^53, so declare it bigint()`, { cause });
}

/**
 * Runs statements on a database of node:sqlite, bun:sqlite or better-sqlite3. It keeps the statements that it used last
 * prepared.
 */
export function sqliteDriver(database: SqliteDatabase): Driver {
  for (const method of ["prepare", "exec"]) expectHandle(database, method, "a SQLite database");
  // A D1 binding has those two methods as well.
  if ("batch" in database) throw misplaced("a SQLite database (for a D1 binding, use d1Driver)", database);
  const cached = statementCache(MOST_STATEMENTS, (sql) => prepare(database, sql), (old) => old.statement.finalize?.());

  // The libsql package takes a lone blob or null for an object of named values, and aborts the process over the blob.
  const wantsOneArray = "syncUntil" in database;
  let iterationHidesErrors: boolean | undefined;

  function argumentsOf(query: DriverQuery): unknown[] {
    const values = query.values.map(toBindable);
    return wantsOneArray ? [values] : values;
  }

  function query(query: DriverQuery): DriverResult {
    // SQLite recompiles a kept statement after a schema change. Only a hand-written `select *` could then change shape.
    const values = argumentsOf(query);
    const prepared = query.kinds ? cached(query.sql) : prepare(database, query.sql), { statement } = prepared;
    try {
      if (!prepared.columns.length) {
        // After any other statement, `changes` is still that of the last write.
        const { changes } = statement.run(...values);
        const writes = query.kinds || /^(insert|update|delete|replace|with)\b/i.test(afterComments(query.sql));
        return { rows: [], rowCount: writes ? Number(changes) : 0 };
      }
      chooseIntegers(prepared, query);
      return toResult(statement.values ? statement.values(...values) : statement.all(...values), prepared, query);
    } catch (error) {
      throw asResultError(error, prepared, query);
    } finally {
      if (!query.kinds) statement.finalize?.();
    }
  }

  function* stream(query: DriverQuery): Iterable<DriverResult> {
    const prepared = prepare(database, query.sql), { statement, columns } = prepared, values = argumentsOf(query);
    const compile = (sql: string): Statement => chooseIntegers(prepare(database, sql), query);
    let rows: unknown[][] = [];
    try {
      chooseIntegers(prepared, query);
      iterationHidesErrors ??= !!statement.setReturnArrays && hidesErrors(compile);
      const source = iterationHidesErrors
        ? iterateToMarkedEnd(compile, query.sql, columns, values)
        : statement.iterate(...values);
      for (const row of source) {
        // bun:sqlite iterates only objects.
        rows.push(Array.isArray(row) ? row : columns.map((name) => (row as Record<string, unknown>)[name]));
        if (rows.length < STREAM_BATCH) continue;
        yield toResult(rows, prepared, query);
        rows = [];
      }
      yield toResult(rows, prepared, query);
    } catch (error) {
      throw asResultError(error, prepared, query);
    } finally {
      statement.finalize?.();
    }
  }

  // better-sqlite3 takes no write while a statement is open, and an asynchronous stream has the connection to itself.
  async function* streamAlone(query: DriverQuery): AsyncIterable<DriverResult> {
    yield* stream(query);
  }

  const connection = { query, stream: "unsafeMode" in database ? streamAlone : stream };
  return { dialect: "sqlite", exclusive: database, connect: () => connection };
}

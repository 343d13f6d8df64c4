import { ignore } from "../core/ignore.ts";
import { utcClock } from "../core/spelling.ts";
import { changeColumn, isUntyped, shortestFloat } from "./cells.ts";
import { type Driver, type DriverConnection, type DriverQuery, type DriverResult, STREAM_BATCH } from "./driver.ts";
import { begins, expectBegin, expectHandle, listenForErrors } from "./guards.ts";
import { kill, noteServer } from "./mysql2_cancel.ts";
import { optionsFor, preparedFor } from "./mysql2_statements.ts";
import { expectAutocommit, isBefore325, isInTransaction } from "./mysql2_status.ts";
import type { Command, Connection, Done, Field, Handle, Outcome } from "./mysql2_types.ts";

/** A pool or a connection of `mysql2/promise`. */
export interface Mysql2Handle {
  /** Runs a prepared statement. */
  execute(sql: string): Promise<unknown>;
  /** Quotes a name. */
  escapeId(name: string): string;
}

/** The protocol's codes for column types. */
const FLOAT = 4, TIMESTAMP = 7, DATETIME = 12, JSON_TYPE = 245;

/** mysql2 closes the connection over a column named `__proto__`, though an array row has no use for names. */
function setNamesAside(fields: Field[] = []): void {
  for (const field of fields) if (field.name.startsWith("__")) [field.label, field.name] = [field.name, ""];
}

function execute(connection: Connection, { sql, values }: DriverQuery, done?: Done): Command {
  const bindable = values.map((value) => toBindable(connection, value));
  return connection.execute(preparedFor(connection, sql, bindable), bindable, done).on("fields", setNamesAside);
}

/** mysql2 would write a date by the local clock, and older versions would write bytes as "1,2,3" unless in a Buffer. */
function toBindable(connection: Connection, value: unknown): unknown {
  if (value instanceof Date) return utcClock(value);
  if (!(value instanceof Uint8Array && isBefore325(connection))) return value;
  // That class is no global of the language, so it is taken from an instance.
  return (connection._handshakePacket.authPluginData1.constructor as Uint8ArrayConstructor).from(value);
}

function utcDate(clock: string): Date {
  return new Date(clock.replace(" ", "T") + "Z");
}

function toResult(rows: unknown[][], fields: Field[], query: DriverQuery): DriverResult {
  fields.forEach(({ columnType: type, extendedFormat }, at) => {
    if (type === FLOAT) changeColumn(rows, at, shortestFloat);
    if (!isUntyped(query, at)) return;
    // What has no declared type arrives as mysql2 would give it, but in UTC.
    if (type === JSON_TYPE || extendedFormat === "json") changeColumn(rows, at, JSON.parse);
    if (type === TIMESTAMP || type === DATETIME) changeColumn(rows, at, utcDate);
  });
  return { rows, columns: fields.map((field) => field.label ?? field.name), rowCount: rows.length };
}

/**
 * A plain query would have its values pasted into its text. It is also answered in text, where the server cuts a FLOAT
 * to six digits, and older versions of mysql2 round a double.
 */
function mustBePrepared(connection: Connection, { values, kinds = [] }: DriverQuery): boolean {
  return values.length > 0 || kinds.includes("real") || kinds.length > 0 && isBefore325(connection);
}

async function run(connection: Connection, query: DriverQuery): Promise<DriverResult> {
  if (!query.kinds && begins(query.sql)) expectBegin(query, await isInTransaction(connection));
  const [outcome, fields] = await new Promise<[Outcome, Field[]]>((resolve, reject) => {
    const done: Done = (error, outcome, fields = []) => error ? reject(error) : resolve([outcome, fields]);
    if (mustBePrepared(connection, query)) execute(connection, query, done);
    else connection.query(optionsFor(query.sql, connection), done).on("fields", setNamesAside);
  });
  if (!Array.isArray(outcome)) return { rows: [], rowCount: outcome.affectedRows, insertId: outcome.insertId };
  // A procedure gives a list of results, of which the first is its rows.
  if (Array.isArray(fields[0])) return toResult(outcome[0] as unknown[][], fields[0], query);
  return toResult(outcome, fields, query);
}

/** Reads the statement's own events, since the streams of older versions stall the connection when left early. */
async function* stream(connection: Connection, query: DriverQuery): AsyncIterable<DriverResult> {
  const rows: unknown[][] = [];
  let fields: Field[] = [], failure: unknown, hasEnded = false, isWanted = true, wake = ignore;
  const end = (error?: unknown): void => {
    failure ??= error;
    hasEnded = true;
    wake();
  };
  const collect = (row: unknown): void => {
    if (!isWanted || !Array.isArray(row) || rows.push(row) < STREAM_BATCH) return;
    connection.pause();
    wake();
  };
  const readOn = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      connection.resume();
    });

  // A statement that has no callback is not told when its connection dies.
  connection.on("error", end);
  try {
    const command = execute(connection, query).on("fields", (given = []) => fields = given);
    command.on("result", collect).on("error", end).on("end", () => end());
    try {
      while (!hasEnded || rows.length) {
        if (!hasEnded && rows.length < STREAM_BATCH) await readOn();
        if (failure) throw failure;
        yield toResult(rows.splice(0), fields, query);
      }
    } finally {
      // The connection is not idle until the server has sent its last row, or the error of a cancel.
      isWanted = false;
      if (!hasEnded) await readOn();
    }
    if (failure) throw failure;
  } finally {
    connection.off("error", end);
    connection.resume();
  }
}

/** Runs statements on a pool or a connection of `mysql2/promise`. */
export function mysql2Driver(handle: Mysql2Handle): Driver {
  const given = handle as unknown as Handle;
  const pooled = !!given?.getConnection, wanted = "a pool or an awaited connection of mysql2/promise";
  expectHandle(pooled ? given.pool : given?.connection, pooled ? "execute" : "unprepare", wanted);
  const exclusive = !pooled || given.pool!.config.connectionLimit === 1 ? given.pool ?? given.connection : undefined;
  return {
    dialect: "mysql",
    exclusive,
    poolSize: given.pool?.config.connectionLimit,
    async connect(pinned): Promise<DriverConnection> {
      const connection = (pooled ? await given.getConnection!() : given).connection;
      listenForErrors(connection);
      if (pinned) noteServer(connection);
      // On a single connection its owner may commit by hand.
      let willBeCommitted = !!exclusive;
      const lent: DriverConnection = {
        query(query): Promise<DriverResult> {
          willBeCommitted ||= !query.kinds && begins(query.sql);
          if (!willBeCommitted) expectAutocommit(connection, query);
          return run(connection, query);
        },
        stream: (query) => stream(connection, query),
        cancel: () => kill(connection),
      };
      if (pooled) lent.release = (broken) => broken ? connection.destroy() : connection.release();
      return lent;
    },
  };
}

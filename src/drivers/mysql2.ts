import { ignore } from "../core/ignore.ts";
import { utcClock } from "../core/spelling.ts";
import { statementCache } from "../core/statement_cache.ts";
import { changeColumn, isUntyped, shortestFloat } from "./cells.ts";
import { type Driver, type DriverConnection, type DriverQuery, type DriverResult, STREAM_BATCH } from "./driver.ts";
import { expectBegin, expectHandle } from "./guards.ts";

/** A pool or a connection of `mysql2/promise`. */
export interface Mysql2Handle {
  /** Runs a prepared statement. */
  execute(sql: string): Promise<unknown>;
  /** Quotes a name. */
  escapeId(name: string): string;
}

interface Field {
  name: string;
  /** Its name, where that has been set aside. */
  label?: string;
  readonly columnType: number;
  readonly extendedFormat?: string;
}

/** The rows of a select, or the counts of a write. */
type Outcome = unknown[][] | { affectedRows: number; insertId: number };

type Done = (error: unknown, outcome: Outcome, fields?: Field[]) => void;

interface Rows extends AsyncIterable<unknown[]> {
  on(event: "fields", listener: (fields: Field[]) => void): void;
  destroy(error?: unknown): void;
}

interface Command {
  on(event: "error" | "fields", listener: (fields?: Field[]) => void): Command;
  stream(): Rows;
}

/** The callback connection inside a promise one. */
interface Wire {
  readonly threadId: number;
  readonly state?: string;
  /** Its lowest bit is set inside a transaction. */
  readonly serverStatus: number;
  readonly config: { typeCast: unknown; stream?: unknown };
  query(options: object, done?: Done): Command;
  execute(options: object, values: unknown[], done?: Done): Command;
  unprepare(options: object): void;
  on(event: "error", listener: (error: unknown) => void): void;
  off(event: "error", listener: (error: unknown) => void): void;
  end(done: () => void): void;
  release(): void;
  destroy(): void;
}

interface Handle {
  readonly connection: Wire;
  readonly pool?: { config: { connectionLimit: number } };
  getConnection?(): Promise<Handle>;
}

/** The protocol's codes for column types. */
const FLOAT = 4, TIMESTAMP = 7, DATETIME = 12, JSON_TYPE = 245;

/** The server allows about 16,000 prepared statements in all, to be shared by 151 connections by default. */
const MOST_STATEMENTS = 64;

/** For each connection: gives the options that run a text as a prepared statement, and closes old statements. */
const PREPARED = /* @__PURE__ */ new WeakMap<Wire, (sql: string) => object>();

/** Options that lose nothing, whatever the connection's own are. */
function optionsFor(sql: string, wire: Wire): object {
  return {
    sql,
    rowsAsArray: true,
    nestTables: false,
    namedPlaceholders: false,
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    decimalNumbers: false,
    // Only a function displaces the connection's own function, and it slows every cell.
    typeCast: wire.config.typeCast === true || keep,
  };
}

function keep(_field: unknown, next: () => unknown): unknown {
  return next();
}

/** mysql2 closes the connection over a column named `__proto__`, though an array row has no use for names. */
function setNamesAside(fields: Field[] = []): void {
  for (const field of fields) if (field.name.startsWith("__")) [field.label, field.name] = [field.name, ""];
}

function execute(wire: Wire, { sql, values }: DriverQuery, done?: Done): Command {
  return wire.execute(PREPARED.get(wire)!(sql), values.map(toBindable), done).on("fields", setNamesAside);
}

/** mysql2 would write a date by the local clock. */
function toBindable(value: unknown): unknown {
  return value instanceof Date ? utcClock(value) : value;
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

async function run(wire: Wire, query: DriverQuery): Promise<DriverResult> {
  expectBegin(query, wire.serverStatus & 1 && wire.state === "authenticated");
  const [outcome, fields] = await new Promise<[Outcome, Field[]]>((resolve, reject) => {
    const done: Done = (error, outcome, fields = []) => error ? reject(error) : resolve([outcome, fields]);
    // With values it must be a real prepared statement: `query` would paste them into the text.
    if (query.values.length) execute(wire, query, done);
    else wire.query(optionsFor(query.sql, wire), done).on("fields", setNamesAside);
  });
  if (!Array.isArray(outcome)) return { rows: [], rowCount: outcome.affectedRows, insertId: outcome.insertId };
  // A procedure gives a list of results, of which the first is its rows.
  if (Array.isArray(fields[0])) return toResult(outcome[0] as unknown[][], fields[0], query);
  return toResult(outcome, fields, query);
}

/** Stops a connection's running statement from a new connection, since the pool may have none to spare. */
function kill(wire: Wire): Promise<void> {
  return new Promise((resolve) => {
    // A socket that the user has handed in cannot carry a second connection.
    if (typeof wire.config.stream === "object") return resolve();
    // A pool's connection extends the plain one.
    const Connection = "_pool" in wire ? Object.getPrototypeOf(wire.constructor) : wire.constructor;
    const other: Wire = new Connection({ config: Object.assign(Object.create(wire.config), { pool: undefined }) });
    other.on("error", ignore);
    other.query({ sql: `kill query ${+wire.threadId}` }, () => other.end(() => resolve()));
  });
}

async function* stream(wire: Wire, query: DriverQuery): AsyncIterable<DriverResult> {
  // A stream that is left early stops listening, and the error of its cancel would then close the connection.
  const source = execute(wire, query).on("error", ignore).stream();
  let rows: unknown[][] = [], fields: Field[] = [];
  // A statement that has no callback is not told when its connection dies.
  const fail = (error: unknown): void => source.destroy(error);
  source.on("fields", (given) => fields = given);
  wire.on("error", fail);
  try {
    for await (const row of source) {
      if (rows.push(row) < STREAM_BATCH) continue;
      yield toResult(rows, fields, query);
      rows = [];
    }
    yield toResult(rows, fields, query);
  } finally {
    wire.off("error", fail);
  }
}

/** Runs statements on a pool or a connection of `mysql2/promise`. */
export function mysql2Driver(handle: Mysql2Handle): Driver {
  const given = handle as unknown as Handle;
  const pooled = !!given?.getConnection, wanted = "a pool or an awaited connection of mysql2/promise";
  expectHandle(pooled ? given.pool : given?.connection, pooled ? "execute" : "unprepare", wanted);
  return {
    dialect: "mysql",
    exclusive: !pooled || given.pool!.config.connectionLimit === 1 ? given.pool ?? given.connection : undefined,
    async connect(): Promise<DriverConnection> {
      const wire = (pooled ? await given.getConnection!() : given).connection;
      if (!PREPARED.has(wire)) {
        const prepared = statementCache(MOST_STATEMENTS, (sql) => optionsFor(sql, wire), (old) => wire.unprepare(old));
        PREPARED.set(wire, prepared);
        // With no listener, a connection that has died ends the process. The next statement reports it.
        wire.on("error", ignore);
      }
      return {
        query: (query) => run(wire, query),
        stream: (query) => stream(wire, query),
        cancel: () => kill(wire),
        release: (broken) => pooled && (broken ? wire.destroy() : wire.release()),
      };
    },
  };
}

import { ignore } from "../core/ignore.ts";
import { misplaced } from "../core/part.ts";
import { changeColumn, isUntyped } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { expectBegin, expectCommit, expectHandle } from "./guards.ts";

/** A `Pool` or a connected `Client` of pg. */
export type PgHandle =
  & { query(sql: string): unknown }
  & ({ totalCount: number } | { escapeLiteral(text: string): string });

interface Emitter {
  on(event: "error", listener: () => void): void;
  listeners(event: "error"): unknown[];
}

interface Client extends Emitter {
  readonly _connecting?: boolean;
  readonly _connected?: boolean;
  readonly _queryable?: boolean;
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
  readonly connection: Wire;
  query(config: object, values: unknown[]): Promise<
    { rows: unknown[][]; rowCount: number | null; command: string; fields: { name: string; dataTypeID: number }[] }
  >;
  getTransactionStatus?(): string | null;
  getTypeParser(oid: number): (text: string) => unknown;
  release(destroy: boolean): void;
}

interface Wire {
  connect(portOrPath: number | string, host?: string): void;
  cancel(processId: number, secretKey: number): void;
  on(event: string, listener: () => void): void;
}

interface Pool extends Emitter {
  readonly totalCount: number;
  readonly options: { max?: number };
  connect(): Promise<Client>;
}

const asItIs = (text: string): string => text;
const SERVER_TEXT = { getTypeParser: () => asItIs };
/** The text of an int2, an int4 or a float8 is a number exactly, and reading it at once spares the memory. */
const EARLY_NUMBERS = { getTypeParser: (oid: number) => oid === 23 || oid === 21 || oid === 701 ? Number : asItIs };

/** With no listener, a connection that dies between statements ends the process. The next statement reports it. */
function listen(emitter: Emitter): void {
  if (!emitter.listeners("error").includes(ignore)) emitter.on("error", ignore);
}

function run(client: Client, query: DriverQuery): Promise<DriverResult> {
  const { sql: text, values, kinds } = query, typed = kinds && !kinds.includes("any");
  if (!kinds) expectBegin(query, client._queryable && client.getTransactionStatus?.() === "T");
  const config = { text, rowMode: "array", types: typed ? EARLY_NUMBERS : SERVER_TEXT };
  // With no value, pg would let the text be several statements.
  if (!values.length) Object.assign(config, { queryMode: "extended" });
  // A rollback that timed out behind a slow statement would never be sent.
  if (text === "rollback") Object.assign(config, { query_timeout: 2 ** 31 - 1 });
  return client.query(config, values.map(toBindable)).then(({ rows, rowCount, command, fields }) => {
    if (typed) return { rows, rowCount: rowCount ?? 0 };
    expectCommit(query, command);
    fields.forEach((field, at) =>
      isUntyped(query, at) && changeColumn(rows, at, client.getTypeParser(field.dataTypeID))
    );
    return { rows, columns: fields.map((field) => field.name), rowCount: rowCount ?? 0 };
  });
}

/** pg would write a date by the local clock, in an array too. */
function toBindable(value: unknown): unknown {
  return value instanceof Date ? value.toISOString() : Array.isArray(value) ? value.map(toBindable) : value;
}

/** Sends the protocol's cancel request, which needs no login and no place in the pool. */
function cancel({ connection, host, port, processID, secretKey }: Client): Promise<void> {
  return new Promise((resolve) => {
    const wire = new (connection.constructor as new () => Wire)();
    wire.on("connect", () => wire.cancel(processID, secretKey));
    wire.on("error", resolve);
    wire.on("end", resolve);
    host.startsWith("/") ? wire.connect(`${host}/.s.PGSQL.${port}`) : wire.connect(port, host);
  });
}

/** Runs statements on a pg `Pool`, or on a connected `Client`. */
export function pgDriver(handle: PgHandle): Driver {
  const given = handle as unknown as Pool & Client, pool = given?.totalCount >= 0 ? given : undefined;
  expectHandle(handle, pool ? "query" : "escapeLiteral", "a pg Pool or Client");
  listen(given);
  // Asking a client for its listeners copies them, so each is asked once.
  const heard = new WeakSet<Client>();

  function lend(client: Client): DriverConnection {
    // It would keep the statement waiting for ever.
    if (client._connected === false && !client._connecting) throw misplaced("a Client after its connect()", client);
    if (!heard.has(client)) listen(client);
    heard.add(client);
    return {
      query: (query) => run(client, query),
      cancel: () => cancel(client),
      release: (broken) => pool && client.release(broken),
    };
  }

  return {
    dialect: "postgres",
    exclusive: !pool || pool.options.max === 1 ? handle : undefined,
    connect: () => (pool ? pool.connect() : Promise.resolve(given)).then(lend),
  };
}

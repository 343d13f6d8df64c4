import { UnsupportedFeatureError } from "../core/errors.ts";
import { exactIso } from "../core/microseconds.ts";
import { misplaced } from "../core/part.ts";
import { statementCache } from "../core/statement_cache.ts";
import { changeColumn, isUntyped } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";
import { begins, expectBegin, expectCommit, expectHandle, listenForErrors } from "./guards.ts";
import { MOST_NAMED, type PrepareOptions, rerunIfStale, wantsPrepare } from "./named_statements.ts";
import { cancel, type Cancellable } from "./pg_cancel.ts";

/** A `Pool` or a connected `Client` of pg. */
export type PgHandle =
  & { query(sql: string): unknown }
  & ({ totalCount: number } | { escapeLiteral(text: string): string });

interface Emitter {
  on(event: "error" | "notice", listener: (detail: { code?: string }) => void): void;
  off(event: "notice", listener: (detail: { code?: string }) => void): void;
  listeners(event: "error"): unknown[];
}

interface Client extends Emitter, Cancellable {
  readonly _connecting?: boolean;
  readonly _connected?: boolean;
  readonly _queryable?: boolean;
  readonly connection: {
    /** The names that it will not prepare again. */
    readonly parsedStatements: Record<string, unknown>;
    close(message: { type: "S"; name: string }): void;
  };
  query(config: object, values: unknown[]): Promise<
    { rows: unknown[][]; rowCount: number | null; command: string; fields: { name: string; dataTypeID: number }[] }
  >;
  getTransactionStatus?(): string | null;
  getTypeParser(oid: number): (text: string) => unknown;
  release(destroy: boolean): void;
}

interface Pool extends Emitter {
  readonly totalCount: number;
  readonly options: { max?: number; stream?: unknown };
  connect(): Promise<Client>;
}

const asItIs = (text: string): string => text;
const SERVER_TEXT = { getTypeParser: () => asItIs };
/** The text of an int2, an int4 or a float8 is a number exactly, and reading it at once spares the memory. */
const EARLY_NUMBERS = { getTypeParser: (oid: number) => oid === 23 || oid === 21 || oid === 701 ? Number : asItIs };

/** A statement that is kept on one connection. It has a name from its first run until it is found stale. */
interface Named {
  name?: string | undefined;
}

const NAMED = /* @__PURE__ */ new WeakMap<Client, (sql: string) => Named>();

function deallocate({ connection }: Client, statement: Named): void {
  const { name } = statement;
  if (!name) return;
  // Unlike DEALLOCATE, this message needs no round trip, and works in a failed transaction and through a pooler.
  connection.close({ type: "S", name });
  delete connection.parsedStatements[name];
  statement.name = undefined;
}

function runNamed(client: Client, query: DriverQuery): Promise<DriverResult> {
  if (!NAMED.has(client)) {
    NAMED.set(
      client,
      statementCache<Named>(MOST_NAMED, () => ({}), (old) => deallocate(client, old)),
    );
  }
  const statement = NAMED.get(client)!(query.sql);
  if (!statement.name) {
    // Two copies of the library may share a connection, so a counter would not do.
    statement.name = "dynamic_sql_" + Math.random().toString(36).slice(2);
    return run(client, query, { name: statement.name });
  }
  return run(client, query, { name: statement.name }).catch((error) =>
    rerunIfStale(error, () => run(client, query), () => deallocate(client, statement))
  );
}

function run(client: Client, query: DriverQuery, settings?: object): Promise<DriverResult> {
  const { sql: text, values, kinds } = query, typed = kinds && !kinds.includes("any");
  const config = { text, rowMode: "array", types: typed ? EARLY_NUMBERS : SERVER_TEXT };
  // With no value, pg would let the text be several statements.
  if (!values.length) Object.assign(config, { queryMode: "extended" });
  if (settings) Object.assign(config, settings);
  return client.query(config, values.map(toBindable)).then(({ rows, rowCount, command, fields }) => {
    if (typed) return { rows, rowCount: rowCount ?? 0 };
    expectCommit(query, command);
    fields.forEach((field, at) =>
      isUntyped(query, at) && changeColumn(rows, at, client.getTypeParser(field.dataTypeID))
    );
    return { rows, columns: fields.map((field) => field.name), rowCount: rowCount ?? 0 };
  });
}

const ALREADY_IN_TRANSACTION = "25001";

/** Older versions do not keep the server's status, which then shows only in its warning about a second `begin`. */
async function begin(client: Client, query: DriverQuery): Promise<DriverResult> {
  expectBegin(query, client._queryable && client.getTransactionStatus?.() === "T");
  let wasOpen = false;
  const onNotice = ({ code }: { code?: string }): void => void (wasOpen ||= code === ALREADY_IN_TRANSACTION);
  client.on("notice", onNotice);
  const result = await run(client, query).finally(() => client.off("notice", onNotice));
  expectBegin(query, wasOpen);
  return result;
}

/** pg would write a date by the local clock, in an array too. */
function toBindable(value: unknown): unknown {
  return value instanceof Date ? exactIso(value) : Array.isArray(value) ? value.map(toBindable) : value;
}

/** Why `client` cannot be used, if it cannot. */
function faultOf(client: Client): Error | undefined {
  if ("native" in client) {
    return new UnsupportedFeatureError(
      "Cannot use pg-native, which cuts bytes short and shifts timestamps: use pg.Pool in place of pg.native.Pool",
    );
  }
  // It would keep the statement waiting for ever.
  const neverConnected = client._connected === false && !client._connecting;
  return neverConnected ? misplaced("a Client after its connect()", client) : undefined;
}

/** A rollback that timed out behind a slow statement would never be sent, and a lone client cannot be discarded. */
const NO_TIMEOUT = { query_timeout: 0x7fff_ffff };

/** Runs statements on a pg `Pool`, or on a connected `Client`. */
export function pgDriver(handle: PgHandle, options?: PrepareOptions): Driver {
  const given = handle as unknown as Pool & Client, pool = given?.totalCount >= 0 ? given : undefined;
  expectHandle(handle, pool ? "query" : "escapeLiteral", "a pg Pool or Client");
  const prepares = wantsPrepare(options);
  listenForErrors(given);
  // Asking a client for its listeners copies them, so each is asked once.
  const checked = new WeakSet<Client>();

  function check(client: Client): void {
    const fault = faultOf(client);
    if (fault && pool) client.release(false);
    if (fault) throw fault;
    listenForErrors(client);
    checked.add(client);
  }

  function lend(client: Client): DriverConnection {
    if (!checked.has(client)) check(client);
    const connection: DriverConnection = {
      query(query): Promise<DriverResult> {
        if (prepares && query.preparable) return runNamed(client, query);
        if (!query.kinds && begins(query.sql)) return begin(client, query);
        return run(client, query, !pool && query.sql === "rollback" ? NO_TIMEOUT : undefined);
      },
      cancel: () => cancel(client, pool?.options.stream),
    };
    if (pool) connection.release = (broken) => client.release(broken);
    return connection;
  }

  return {
    dialect: "postgres",
    exclusive: !pool || pool.options.max === 1 ? handle : undefined,
    prepares,
    poolSize: pool?.options.max,
    connect: () => (pool ? pool.connect() : Promise.resolve(given)).then(lend),
  };
}

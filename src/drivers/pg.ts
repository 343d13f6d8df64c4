import { changeColumn, expectHandle, ignore, isUntyped } from "./cells.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "./driver.ts";

/** A `Pool` or a connected `Client` of pg. */
export interface PgHandle {
  /** Runs a statement. */
  query(sql: string): unknown;
  /** Listens for errors. */
  on(event: "error", listener: () => void): unknown;
}

interface Client extends PgHandle {
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
  readonly connection: Wire;
  query(config: unknown): Promise<
    { rows: unknown[][]; rowCount: number | null; fields: { name: string; dataTypeID: number }[] }
  >;
  getTypeParser(oid: number): (text: string) => unknown;
  listeners(event: "error"): unknown[];
  release(destroy: boolean): void;
}

interface Wire {
  connect(portOrPath: number | string, host?: string): void;
  cancel(processId: number, secretKey: number): void;
  on(event: string, listener: () => void): void;
}

interface Pool extends PgHandle {
  readonly totalCount: number;
  readonly options: { max?: number };
  connect(): Promise<Client>;
  listeners(event: "error"): unknown[];
}

const asItIs = (text: string): string => text;
const SERVER_TEXT = { getTypeParser: () => asItIs };

/** With no listener, a connection that dies between statements ends the process. The next statement reports it. */
function listen(emitter: Client | Pool): void {
  if (!emitter.listeners("error").includes(ignore)) emitter.on("error", ignore);
}

async function run(client: Client, query: DriverQuery): Promise<DriverResult> {
  const { sql: text, values } = query;
  const config = { text, values: values.map(toBindable), rowMode: "array", types: SERVER_TEXT, queryMode: "extended" };
  const { rows, rowCount, fields } = await client.query(config);
  fields.forEach((field, at) => isUntyped(query, at) && changeColumn(rows, at, client.getTypeParser(field.dataTypeID)));
  return { rows, columns: fields.map((field) => field.name), rowCount: rowCount ?? 0 };
}

/** pg would write a date by the local clock. */
function toBindable(value: unknown): unknown {
  return value instanceof Date ? value.toISOString() : value;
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
  expectHandle(handle, "query", "a pg Pool or Client");
  const pool = "totalCount" in handle ? handle as Pool : undefined;
  listen(handle as Pool);
  return {
    dialect: "postgres",
    exclusive: !pool || pool.options.max === 1 ? handle : undefined,
    async connect(): Promise<DriverConnection> {
      const client = pool ? await pool.connect() : handle as Client;
      listen(client);
      return {
        query: (query) => run(client, query),
        cancel: () => cancel(client),
        release: (broken) => pool && client.release(broken),
      };
    },
  };
}

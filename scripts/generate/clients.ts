/** The clients that the command can use for each database, in the order in which it looks for them. */
import { pathToFileURL } from "node:url";
import {
  bunSqlDriver,
  type Driver,
  libsqlDriver,
  mysql2Driver,
  pgDriver,
  postgresJsDriver,
  sqliteDriver,
} from "../../mod.ts";

/** An open database. */
export interface Connection {
  readonly driver: Driver;
  close(): unknown;
}

/** A package or a runtime's own module, and how to open a database with it. */
export interface Client {
  readonly module: string;
  /** Whether this version of the module will do. */
  // deno-lint-ignore no-explicit-any
  fits?(exports: any): boolean;
  /** Connects, so that a wrong address fails here. */
  // deno-lint-ignore no-explicit-any
  open(exports: any, address: string): Connection | Promise<Connection>;
}

/** A kind of database. */
export interface Product {
  readonly name: string;
  readonly clients: readonly Client[];
  /** The package to recommend to a user who has none of them. */
  readonly recommended: string;
  /** What Deno, which needs nothing installed, fetches instead. It is a version of the first client. */
  readonly fetched?: string;
}

const TIMEOUT_SECONDS = 15, TIMEOUT_MS = TIMEOUT_SECONDS * 1000;

const PG: Client = {
  module: "pg",
  async open({ Client }, connectionString) {
    const client = new Client({ connectionString, connectionTimeoutMillis: TIMEOUT_MS });
    // The driver listens for the client's errors, so it is made before there can be any.
    const driver = pgDriver(client);
    await client.connect();
    return { driver, close: () => client.end() };
  },
};

const POSTGRES_JS: Client = {
  module: "postgres",
  async open({ default: postgres }, url) {
    const sql = postgres(url, { max: 1, connect_timeout: TIMEOUT_SECONDS });
    await sql`select 1`;
    return { driver: postgresJsDriver(sql), close: () => sql.end() };
  },
};

const MYSQL2: Client = {
  module: "mysql2/promise",
  async open({ createConnection }, uri) {
    const connection = await createConnection({ uri, connectTimeout: TIMEOUT_MS });
    return { driver: mysql2Driver(connection), close: () => connection.end() };
  },
};

const BUN_SQL: Client = {
  module: "bun",
  fits: ({ SQL }) => Boolean(SQL),
  async open({ SQL }, url) {
    const sql = new SQL({ url, max: 1, foundRows: true, connectionTimeout: TIMEOUT_SECONDS });
    await sql`select 1`;
    return { driver: bunSqlDriver(sql), close: () => sql.close() };
  },
};

/** Opening a file reads nothing, so this is what finds out that it is not a database. */
const READ_SCHEMA = "select count(*) from sqlite_schema";

const LIBSQL_CLIENT: Client = {
  module: "@libsql/client",
  async open({ createClient }, url) {
    const client = createClient({ url, timeout: TIMEOUT_MS });
    await client.execute(READ_SCHEMA);
    return { driver: libsqlDriver(client), close: () => client.close() };
  },
};

function sqliteFile(handle: Parameters<typeof sqliteDriver>[0] & { close(): void }): Connection {
  handle.exec(`pragma busy_timeout = ${TIMEOUT_MS}; ${READ_SCHEMA}`);
  return { driver: sqliteDriver(handle), close: () => handle.close() };
}

export const POSTGRES: Product = {
  name: "PostgreSQL",
  clients: [PG, POSTGRES_JS, BUN_SQL],
  recommended: "pg",
  fetched: "npm:pg@8.23.1",
};

export const MYSQL: Product = {
  name: "MySQL",
  clients: [MYSQL2, BUN_SQL],
  recommended: "mysql2",
  fetched: "npm:mysql2@3.27.0/promise",
};

export const LIBSQL: Product = {
  name: "libSQL",
  clients: [LIBSQL_CLIENT],
  recommended: "@libsql/client",
  fetched: "npm:@libsql/client@0.18.0/web",
};

export const SQLITE: Product = {
  name: "SQLite",
  clients: [
    { module: "bun:sqlite", open: ({ Database }, path) => sqliteFile(new Database(path, { readonly: true })) },
    {
      module: "node:sqlite",
      fits: ({ StatementSync }) => Boolean(StatementSync?.prototype.setReturnArrays),
      open: ({ DatabaseSync }, path) => sqliteFile(new DatabaseSync(path, { readOnly: true })),
    },
    {
      module: "better-sqlite3",
      open: ({ default: Database }, path) => sqliteFile(new Database(path, { readonly: true })),
    },
    { ...LIBSQL_CLIENT, open: (exports, path) => LIBSQL_CLIENT.open(exports, pathToFileURL(path).href) },
  ],
  // Only a Node too old to have node:sqlite needs one, and version 13 crashes on Node 20.
  recommended: "better-sqlite3@12",
};

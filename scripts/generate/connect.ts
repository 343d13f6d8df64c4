/** Opens the database that the command line names, loading only its own driver. */
import { fileURLToPath } from "node:url";
import { type Driver, mysql2Driver, pgDriver, sqliteDriver } from "../../mod.ts";
import { inspect, userPath } from "./files.ts";
import { decoded, Refusal, shown } from "./messages.ts";

/** An open database. */
export interface Connection {
  readonly driver: Driver;
  close(): unknown;
}

interface Server {
  readonly name: string;
  /** Deno fetches at start-up whatever an `import()` spells out, so this reaches it through a variable. */
  readonly module: string;
  // deno-lint-ignore no-explicit-any
  open(library: any, url: string): Promise<Connection>;
}

const TIMEOUT_MS = 15_000;

const POSTGRES: Server = {
  name: "PostgreSQL",
  module: "npm:pg@8.23.1",
  async open({ Client }, connectionString): Promise<Connection> {
    const client = new Client({ connectionString, connectionTimeoutMillis: TIMEOUT_MS });
    // The driver listens for the client's errors, so it is made before there can be any.
    const driver = pgDriver(client);
    await client.connect();
    return { driver, close: () => client.end() };
  },
};

const MYSQL: Server = {
  name: "MySQL",
  module: "npm:mysql2@3.27.0/promise",
  async open({ createConnection }, uri): Promise<Connection> {
    const connection = await createConnection({ uri, connectTimeout: TIMEOUT_MS });
    return { driver: mysql2Driver(connection), close: () => connection.end() };
  },
};

const SERVERS = new Map([["postgres", POSTGRES], ["postgresql", POSTGRES], ["mysql", MYSQL], ["mariadb", MYSQL]]);

/** The usual failures in our own words, since a driver's repeat parts of the URL. */
const REASONS: readonly [RegExp, string][] = [
  [/ECONNREFUSED/, "the connection was refused, so check the host and port and that the server is running"],
  [/ENOTFOUND|EAI_AGAIN/, "the host was not found, so check its name"],
  [/ETIMEDOUT|UNREACH|timeout expired/, "the server did not answer, so check the host and port"],
  [/^(3D000|ER_BAD_DB_ERROR)/, "the database does not exist, so check its name"],
  [/^(28|ER_\w*ACCESS_DENIED)|SASL/, "access was denied, so check the user and the password"],
  [/Invalid URL|URI malformed/i, "the URL is not valid, so check its port and percent-encode its password"],
];

/**
 * Whether a driver would take part of a password for a host, a database or a parameter, and then send or print it. A
 * bare `/`, `?`, `#` or `&` in the password does that, as do parameters that follow anything but `?`.
 */
function isAmbiguous(url: string): boolean {
  const [, host = "", path = "", query = ""] = /\/\/(?:[^/?#]*@)?([^/?#]*)([^?]*)\??(.*)/s.exec(url)!;
  return /@/.test(path + query) || /=/.test(decoded(host + path)) || !/^([^&=]+=[^&]*(&|$))*$/.test(query);
}

async function openServer({ name, module, open }: Server, url: string): Promise<Connection> {
  if (isAmbiguous(url)) {
    throw new Refusal("Cannot read the URL: percent-encode any / ? # @ & in its password, and start parameters with ?");
  }
  const library = await import(module).catch((error) => {
    throw new Error(`Cannot load ${module}, which is fetched from npm on first use: ${error.message}`);
  });
  try {
    return await open(library, url);
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    const reason = REASONS.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1];
    throw new (reason ? Refusal : Error)(`Cannot connect to ${name}: ${reason ?? (message || code)}`);
  }
}

async function openSqlite(path: string): Promise<Connection> {
  const found = inspect(path);
  const failure = `Cannot open the SQLite file ${shown(path)}`;
  if (!found) {
    throw new Refusal(
      `${failure}: it does not exist. A server's URL starts with postgres:// or mysql://`,
    );
  }
  if (!found.isFile) throw new Refusal(`${failure}: it is not a file`);
  const { DatabaseSync } = await import("node:sqlite");
  try {
    const handle = new DatabaseSync(path, { readOnly: true });
    // Opening reads nothing, so this is what finds out that a file is not a database.
    handle.exec(`pragma busy_timeout = ${TIMEOUT_MS}; select count(*) from sqlite_schema`);
    return { driver: sqliteDriver(handle), close: () => handle.close() };
  } catch (error) {
    throw new Refusal(`${failure}: ${(error as Error).message.split(":")[0]}`);
  }
}

/** The file that `address` names, unless it is a server's URL. */
export function sqlitePath(address: string): string | undefined {
  if (address.startsWith("file:///")) return fileURLToPath(address);
  const path = address.replace(/^(sqlite3?|file):(\/\/)?/, "");
  return path.includes("://") ? undefined : userPath(path);
}

/** Opens a server's URL or a SQLite file. */
export function connect(address: string): Promise<Connection> {
  const path = sqlitePath(address);
  if (path) return openSqlite(path);
  const server = SERVERS.get(address.split("://")[0]!.toLowerCase());
  if (!server) {
    throw new Refusal(
      "Cannot read the URL: it must start with postgres:// or mysql://",
    );
  }
  return openServer(server, address);
}

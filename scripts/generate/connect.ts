/** Opens the database that the command line names, loading only its own driver. */
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type Connection, LIBSQL, MYSQL, POSTGRES, type Product, SQLITE } from "./clients.ts";
import { inspect } from "./files.ts";
import { findClient } from "./installed.ts";
import { decoded, Refusal, shown } from "./messages.ts";

/** The database that each scheme means, and the scheme that its clients know. Rails names its adapter there. */
const SERVERS = new Map<string, [Product, string]>([
  ["postgres", [POSTGRES, "postgres"]],
  ["postgresql", [POSTGRES, "postgres"]],
  ["mysql", [MYSQL, "mysql"]],
  ["mariadb", [MYSQL, "mysql"]],
  ["mysql2", [MYSQL, "mysql"]],
  ["trilogy", [MYSQL, "mysql"]],
  ["libsql", [LIBSQL, "libsql"]],
]);

const SCHEMES = "postgres://, mysql:// or libsql://";

/** The usual failures in our own words, since a driver's repeat parts of the URL. */
const REASONS: readonly [RegExp, string][] = [
  [
    /ECONNREFUSED|CONNECTION_REFUSED/,
    "the connection was refused, so check the host and port and that the server is running",
  ],
  [/ENOTFOUND|EAI_AGAIN/, "the host was not found, so check its name"],
  [/ETIMEDOUT|UNREACH|timeout expired/, "the server did not answer, so check the host and port"],
  [/^(3D000|1049 |ER_BAD_DB_ERROR)/, "the database does not exist, so check its name"],
  [/^(28|104[45] |1698 |ER_\w*ACCESS_DENIED)|SASL/, "access was denied, so check the user and the password"],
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

async function openServer(product: Product, url: string): Promise<Connection> {
  if (isAmbiguous(url)) {
    throw new Refusal("Cannot read the URL: percent-encode any / ? # @ & in its password, and start parameters with ?");
  }
  const open = await findClient(product);
  try {
    return await open(url);
  } catch (error) {
    // Bun has the server's code in `errno`, and a failed fetch has the system's in its cause.
    const { code, errno, message, cause } = error as Error & { code?: string; errno?: unknown };
    const texts = [code, errno, (cause as { code?: string } | undefined)?.code].map((each) => `${each} ${message}`);
    const reason = REASONS.find(([pattern]) => texts.some((text) => pattern.test(text)))?.[1];
    throw new (reason ? Refusal : Error)(`Cannot connect to ${product.name}: ${reason ?? (message || code)}`);
  }
}

async function openSqlite(path: string): Promise<Connection> {
  const found = inspect(path);
  const failure = `Cannot open the SQLite file ${shown(path)}`;
  if (!found) throw new Refusal(`${failure}: it does not exist. A server's URL starts with ${SCHEMES}`);
  if (!found.isFile()) throw new Refusal(`${failure}: it is not a file`);
  const open = await findClient(SQLITE);
  try {
    return await open(path);
  } catch (error) {
    // The path may follow a colon, and libSQL puts its code first.
    throw new Refusal(`${failure}: ${(error as Error).message.replace(/^SQLITE_\w+: /, "").split(/[:\n]/)[0]}`);
  }
}

/** The file that `address` names, unless it is a server's URL. */
export function sqlitePath(address: string): string | undefined {
  if (address.startsWith("file:///")) return fileURLToPath(address);
  const path = address.replace(/^(sqlite3?|file):(\/\/)?/, "");
  return path.includes("://") ? undefined : resolve(path);
}

/** Opens a server's URL or a SQLite file. */
export function connect(address: string): Promise<Connection> {
  const path = sqlitePath(address);
  if (path) return openSqlite(path);
  const typed = address.split("://")[0]!;
  const [product, scheme] = SERVERS.get(typed.toLowerCase()) ?? [];
  if (!product) throw new Refusal(`Cannot read the URL: it must start with ${SCHEMES}`);
  return openServer(product, scheme + address.slice(typed.length));
}

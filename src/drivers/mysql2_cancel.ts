import { ignore } from "../core/ignore.ts";
import { CANCEL_TIMEOUT_MS } from "./driver.ts";
import type { Connection } from "./mysql2_types.ts";

/** Tells servers apart. Behind a balancer, one address leads to several, and each numbers its connections from 1. */
const WHICH_SERVER = {
  sql: "select concat_ws(' ', @@hostname, @@port, @@server_id)",
  rowsAsArray: true,
  nestTables: false,
  typeCast: (field: { string(): unknown }): unknown => field.string(),
};

/** The server that each connection leads to, or `undefined` until that has been heard. */
const SERVERS = /* @__PURE__ */ new WeakMap<Connection, string | undefined>();

/** Asks a connection, once, which server it leads to. The answer comes before that of any later statement. */
export function noteServer(connection: Connection): void {
  if (SERVERS.has(connection)) return;
  SERVERS.set(connection, undefined);
  connection.query({ ...WHICH_SERVER }, (error, rows) => error || SERVERS.set(connection, `${rows}`));
}

/**
 * Stops a connection's running statement from a second connection, since the pool may have none to spare. It does
 * nothing if that reaches another server, where the same number is somebody else's.
 */
export function kill(connection: Connection): Promise<void> {
  return new Promise((resolve) => {
    // A socket that the user has handed in cannot carry a second connection.
    if (typeof connection.config.stream === "object") return resolve();
    // A pool's connection extends the plain one.
    const Plain = "_pool" in connection ? Object.getPrototypeOf(connection.constructor) : connection.constructor;
    const second: Connection = new Plain({
      config: Object.assign(Object.create(connection.config), { pool: undefined }),
    });
    const timer = setTimeout(() => {
      second.destroy();
      resolve();
    }, CANCEL_TIMEOUT_MS);
    const finish = (): void => {
      clearTimeout(timer);
      second.end(ignore);
      resolve();
    };
    second.on("error", ignore);
    second.query({ ...WHICH_SERVER }, (error, rows) => {
      if (error || `${rows}` !== SERVERS.get(connection)) finish();
      else second.query({ sql: `kill query ${+connection.threadId}` }, finish);
    });
  });
}

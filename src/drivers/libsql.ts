import type { Driver, DriverConnection, DriverResult } from "./driver.ts";
import { expectHandle } from "./guards.ts";
import { type LibsqlClient, LibsqlSession } from "./libsql_session.ts";

function serverConnection(client: LibsqlClient): DriverConnection {
  const session = new LibsqlSession(client);
  return { query: (query) => session.run(query), release: () => session.close() };
}

/** The one connection to a file. As with any SQLite driver, a transaction begun by hand stays open between calls. */
function fileConnection(client: LibsqlClient): DriverConnection {
  const session = new LibsqlSession(client);
  let metLock = false;
  return {
    async query(query): Promise<DriverResult> {
      try {
        return await session.run(query);
      } catch (error) {
        metLock ||= /^SQLITE_BUSY/.test(`${(error as { code?: unknown }).code}`);
        throw error;
      } finally {
        // An error or a hand-written statement may have ended the transaction.
        if (!session.inTransaction) session.close();
      }
    },
    release(broken): void {
      if (broken) session.close();
      if (!metLock || session.inTransaction || client.closed) return;
      // The client leaves a statement that met a lock in progress. Its connection would go on to read old rows, and to
      // report writes that it never commits.
      metLock = false;
      client.reconnect?.();
    },
  };
}

/** Runs statements through a client of `@libsql/client`: on a file, in memory, or on a server such as Turso's. */
export function libsqlDriver(client: LibsqlClient): Driver {
  for (const method of ["execute", "transaction"]) expectHandle(client, method, "a client of @libsql/client");
  if (client.protocol !== "file") return { dialect: "sqlite", connect: () => serverConnection(client) };
  // Callers take turns on a file, since a statement that waited for its lock would block the thread that holds it.
  const connection = fileConnection(client);
  return { dialect: "sqlite", exclusive: client, connect: () => connection };
}

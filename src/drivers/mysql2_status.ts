/**
 * What the server has last said of a mysql2 connection's session.
 *
 * @module
 */

import { TransactionError } from "../core/errors.ts";
import type { DriverQuery } from "./driver.ts";
import { afterComments } from "./guards.ts";
import type { Connection } from "./mysql2_types.ts";

/** The protocol's status flags. */
const IN_TRANSACTION = 1, AUTOCOMMIT = 2;

/** Those versions do not keep the server's status, and ignore a statement's `jsonStrings` and `decimalNumbers`. */
export function isBefore325(connection: Connection): boolean {
  return connection.serverStatus === undefined;
}

/** Whether a transaction is open, which `start transaction` would silently commit. */
export function isInTransaction(connection: Connection): boolean | Promise<boolean> {
  if (!isBefore325(connection)) {
    return !!(connection.serverStatus! & IN_TRANSACTION) && connection.state === "authenticated";
  }
  return new Promise((resolve, reject) =>
    connection.query({ sql: "do 0" }, (error, outcome) => {
      if (error) reject(error);
      else resolve("serverStatus" in outcome && !!(outcome.serverStatus & IN_TRANSACTION));
    })
  );
}

/** Throws if `query` is a write that the server would acknowledge, and then leave uncommitted in the pool. */
export function expectAutocommit(connection: Connection, { sql }: DriverQuery): void {
  if (isBefore325(connection) || connection.serverStatus! & AUTOCOMMIT) return;
  if (!/^(insert|update|delete|replace)\b/i.test(afterComments(sql))) return;
  throw new TransactionError(
    "Cannot write on a pool whose autocommit is off, since nothing would commit: turn it on, or use db.transaction",
  );
}

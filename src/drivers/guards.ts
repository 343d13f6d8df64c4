import { TransactionError, UnsupportedFeatureError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import { misplaced } from "../core/part.ts";
import type { DriverQuery } from "./driver.ts";

/** Throws unless `handle` has the method `method`. */
export function expectHandle(handle: unknown, method: string, wanted: string): void {
  if (typeof (handle as Record<string, unknown> | undefined)?.[method] !== "function") throw misplaced(wanted, handle);
}

/** The error for a client that is too old to be used safely. */
export function tooOld(client: string, needed: string): UnsupportedFeatureError {
  return new UnsupportedFeatureError(`Cannot use this version of ${client}: upgrade to ${needed} or later`);
}

/** A connection or a pool that reports its errors as events. */
interface ErrorEmitter {
  on(event: "error", listener: () => void): void;
  listeners(event: "error"): unknown[];
}

/** With no listener, a connection that dies between statements ends the process. The next statement reports it. */
export function listenForErrors(emitter: ErrorEmitter): void {
  if (!emitter.listeners("error").includes(ignore)) emitter.on("error", ignore);
}

/** `sql` from its first word on. Nothing may follow this pattern, or it would try every way to pair up the comments. */
export function afterComments(sql: string): string {
  return sql.replace(/^(\s+|(--|#).*|\/\*[^]*?\*\/)*/, "");
}

/** Whether `sql` opens a transaction. MariaDB's `begin not atomic` is a block. */
export function begins(sql: string): boolean {
  return /^(begin(?!\s+not)|start\s+transaction)\b/i.test(afterComments(sql));
}

/** Throws if `query` begins a transaction while one is `open`, whose work a server would then commit with its own. */
export function expectBegin({ sql, kinds }: DriverQuery, open: unknown): void {
  if (open && !kinds && begins(sql)) {
    throw new TransactionError("Cannot begin a transaction inside one that is open: nest them with tx.transaction");
  }
}

/** Throws if PostgreSQL has answered a commit with the tag of a rollback, which it does with no error. */
export function expectCommit({ sql }: DriverQuery, tag: string | undefined): void {
  if (sql === "commit" && tag === "ROLLBACK") {
    throw new TransactionError("Cannot commit: a statement failed, so the server rolled the transaction back");
  }
}

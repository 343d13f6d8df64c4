import { TransactionError } from "../core/errors.ts";
import { misplaced } from "../core/part.ts";
import type { DriverQuery } from "./driver.ts";

/** Throws unless `handle` has the method `method`. */
export function expectHandle(handle: unknown, method: string, wanted: string): void {
  if (typeof (handle as Record<string, unknown> | undefined)?.[method] !== "function") throw misplaced(wanted, handle);
}

/** Matches a statement that opens a transaction. */
export const BEGINS = /^\s*(begin(?!\s+not)|start\s+transaction)\b/i;

/** Throws if `query` begins a transaction while one is `open`, whose work a server would then commit with its own. */
export function expectBegin({ sql, kinds }: DriverQuery, open: unknown): void {
  if (open && !kinds && BEGINS.test(sql)) {
    throw new TransactionError("Cannot begin a transaction inside one that is open: nest them with tx.transaction");
  }
}

/** Throws if PostgreSQL has answered a commit with the tag of a rollback, which it does with no error. */
export function expectCommit({ sql }: DriverQuery, tag: string | undefined): void {
  if (sql === "commit" && tag === "ROLLBACK") {
    throw new TransactionError("Cannot commit: a statement failed, so the server rolled the transaction back");
  }
}

/** Whether the column at `at` reaches the user as the driver gives it. */
export function isUntyped({ kinds }: DriverQuery, at: number): boolean {
  return (kinds?.[at] ?? "any") === "any";
}

/** Changes, in place, every cell of one column that is not null. */
export function changeColumn<Cell>(rows: unknown[][], at: number, change: (cell: Cell) => unknown): void {
  for (const row of rows) if (row[at] !== null) row[at] = change(row[at] as Cell);
}

/** The short decimal that a server's text has for a four-byte float, which binary protocols widen to 0.10000000149. */
export function shortestFloat(widened: number): number {
  for (let digits = 1; digits < 10 && Math.fround(widened) === widened; digits++) {
    const short = +widened.toPrecision(digits);
    if (Math.fround(short) === widened) return short;
  }
  return widened;
}

/** Does nothing: for an error that is reported another way. */
export function ignore(): void {}

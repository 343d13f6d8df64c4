import type { QueryErrorKind } from "../core/errors.ts";
import type { Strategy } from "../strategies/strategy.ts";

/** How far a transaction is kept from others. */
export type Isolation = "read uncommitted" | "read committed" | "repeatable read" | "serializable";

/** What is known of a transaction when it begins. */
export interface TransactionMode {
  readonly isolation?: Isolation | undefined;
  readonly readOnly?: boolean | undefined;
  /** It will write after it has read. That is `"likely"` when it did so in an earlier run. */
  readonly writes?: "certainly" | "likely" | undefined;
}

/** Runs a statement that binds nothing, and gives its rows. */
export type Run = (sql: string) => Promise<unknown[][]>;

/** The fields that drivers put on their errors. */
export interface DriverError {
  readonly message?: string;
  readonly code?: unknown;
  readonly errno?: unknown;
  readonly cause?: { readonly code?: unknown } | null;
  /** Where in PostgreSQL it was raised. */
  readonly routine?: string;
  readonly severity?: string;
  /** mysql2 has closed the connection. */
  readonly fatal?: boolean;
  readonly constraint?: string;
  readonly constraint_name?: string;
}

/** What the server said was wrong. */
export interface Diagnosis {
  readonly kind: QueryErrorKind;
  /** The server's own code. */
  readonly code?: unknown;
  readonly constraint?: string | undefined;
  /** Whether messages of this sort name only tables and columns, and never a value. */
  readonly quotable: boolean;
  /** What to say in place of a message that would mislead. */
  readonly advice?: string;
  /** The connection was refused or already closed, so the statement cannot have run. */
  readonly unsent?: boolean;
  /** A transaction could not begin, because one is open. */
  readonly alreadyOpen?: boolean;
}

/** How one database is run, whichever driver reaches it. Its SQL is the strategy's business. */
export interface Engine {
  readonly strategy: Strategy;
  /** Opens a transaction. Before it changes a setting, it tells `willNeed` the statement that puts that back. */
  begin(run: Run, mode: TransactionMode, willNeed: (reset: string) => void): Promise<unknown>;
  /** Rolls back the transaction, if there still is one. */
  rollback(run: Run): Promise<unknown>;
  /** Whether the transaction is still open and can go on. */
  isOpen(run: Run): Promise<boolean>;
  /** Reads an error, unless it is not the server's. */
  diagnose(error: DriverError, sql: string): Diagnosis | undefined;
  /** Gives `sql` free of the limits at which the server would cut work short unnoticed. */
  liftLimits?(sql: string): string;
  /** It has DECLARE CURSOR. */
  readonly hasCursors?: boolean;
  /** It reports the first generated key, and not every server of its kind has RETURNING. */
  readonly reportsInsertId?: boolean;
}

/** Tests for a usable transaction with a savepoint, which can be made and released only in one. */
export function acceptsSavepoint(run: Run): Promise<boolean> {
  return run("savepoint probe").then(() => run("release savepoint probe")).then(() => true, () => false);
}

/** A driver's message, without the statement and its values, with which the mariadb connector ends it. */
export function messageOf(error: DriverError): string {
  return `${error.message ?? ""}`.replace(/\s*\nsql: [^]*/, "");
}

/** The first kind whose pattern matches `text`. */
export function kindOf(patterns: Partial<Record<QueryErrorKind, RegExp>>, text: string): QueryErrorKind {
  return Object.entries(patterns).find(([, pattern]) => pattern.test(text))?.[0] as QueryErrorKind ?? "other";
}

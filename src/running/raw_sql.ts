import { TransactionError } from "../core/errors.ts";
import { begins, expectBegin } from "../drivers/guards.ts";
import type { Fragment } from "../expressions/fragment.ts";
import type { Job, Session } from "../sessions/session.ts";
import { Transaction } from "../sessions/transaction.ts";
import { expectOneStatement } from "./one_statement.ts";

/** Renders hand-written SQL. It may do anything, so it is never answered from a cache. */
export function rawJob(session: Session, fragment: Fragment): Job {
  const { driver, strategy } = session.setup, { sql, values } = fragment.render(strategy);
  expectOneStatement(sql, driver.dialect);
  // MySQL would commit the one that is open, and not every client can tell that one is.
  expectBegin({ sql, values }, session instanceof Transaction);
  // It would go back to the pool still open, and take in other callers' statements.
  if (!driver.exclusive && begins(sql)) {
    throw new TransactionError("Cannot begin a transaction by hand on a pool: use db.transaction");
  }
  return { sql, values };
}

import { InvalidSqlError, TransactionError } from "../core/errors.ts";
import type { Driver } from "../drivers/driver.ts";
import { begins, expectBegin } from "../drivers/guards.ts";
import type { Fragment } from "../expressions/fragment.ts";
import type { Job, Session } from "../sessions/session.ts";
import { Transaction } from "../sessions/transaction.ts";

/** Strings, quoted names and comments, where a backslash escapes in a string: always, or after an E. */
const MYSQL_TEXT = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|(?:--\s|#).*|\/\*[^]*?\*\//g;
const STANDARD_TEXT =
  /\be'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|(\$(?:[a-z_]\w*)?\$)[^]*?\1/gi;

/** Throws if `sql` holds a second statement, which some drivers would skip and others run. */
function expectOneStatement(sql: string, dialect: Driver["dialect"]): void {
  if (!sql.includes(";")) return;
  const code = sql.replace(dialect === "mysql" ? MYSQL_TEXT : STANDARD_TEXT, " ")
    // The body of a trigger or a routine has semicolons of its own.
    .replace(/^\s*(create\b[^;]*?\b(trigger|procedure|function|event)|begin not atomic)\b[^]*\bend\b/i, " ");
  if (/;\s*[^\s;]/.test(code)) {
    throw new InvalidSqlError("Cannot run several statements at once: give each its own call");
  }
}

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

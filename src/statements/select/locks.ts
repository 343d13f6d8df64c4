import { spellClause, unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { commaList } from "../../core/lists.ts";
import { withoutSchema } from "../../core/names.ts";
import type { Writer } from "../../core/writer.ts";
import type { Source } from "../sources/source.ts";
import type { SelectClauses } from "./clauses.ts";

/** Writes a select's row lock, or nothing. */
export function writeLock(w: Writer, { lock, lockOf, wait, arms }: SelectClauses): string {
  if (!lock) {
    if (wait) throw new InvalidSqlError(`Cannot write ${wait} without a lock: add forUpdate or forShare`);
    return "";
  }
  const { dialect } = w, spelling = spellClause(dialect, lock);
  if (arms.length && dialect.id !== "plain") {
    throw unsupported(dialect, `${lock} on a union`, "lock the rows in a simple select");
  }
  if (lockOf.length && dialect.id !== "postgres") {
    throw unsupported(dialect, `${lock} of some tables`, "name no table, or read the others in a subquery");
  }
  w.output.hasEffects = true;
  const tables = lockOf.length ? " of " + commaList(lockOf, (source) => lockedName(w, source)) : "";
  return " " + spelling + tables + (wait ? " " + wait : "");
}

function lockedName(w: Writer, { _relation: relation }: Source): string {
  const entry = w.scope!.entries.find(({ owner }) => owner === relation);
  if (entry) return withoutSchema(entry.qualifier);
  throw new InvalidSqlError(
    `Cannot lock "${relation.label}": its table is not in the statement, so add it with from or join`,
  );
}

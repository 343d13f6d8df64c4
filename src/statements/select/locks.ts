import { forDialect, type PerDialect, unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { commaList } from "../../core/lists.ts";
import { withoutSchema } from "../../core/names.ts";
import type { Writer } from "../../core/writer.ts";
import type { Source } from "../sources/source.ts";
import type { Lock, SelectClauses } from "./clauses.ts";

/** The locks that a database has, where it has not all four, each with its spelling. */
const LOCKS: PerDialect<Partial<Record<Lock, string>> | undefined> = {
  standard: undefined,
  mysql: { "for update": "for update", "for share": "lock in share mode" },
  sqlite: {},
};

/** Writes a select's row lock, or nothing. */
export function writeLock(w: Writer, { lock, lockOf, wait, arms }: SelectClauses): string {
  if (!lock) {
    if (wait) throw new InvalidSqlError(`Cannot write ${wait} without a lock: add forUpdate or forShare`);
    return "";
  }
  const { dialect } = w, locks = forDialect(dialect, LOCKS), spelling = locks ? locks[lock] : lock;
  if (!spelling) throw unsupported(dialect, lock, "it has no such row lock, so use another or rely on a transaction");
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
    `Cannot lock table "${relation.label}": it is not in the select, so add it with from or join`,
  );
}

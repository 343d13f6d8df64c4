/** What an insert, an update and a delete have in common. */

import { unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import { unfit } from "../core/part.ts";
import type { Settings } from "../core/settings.ts";
import { type Declarable, writesTakeWith, writeWith } from "../core/with.ts";
import type { Writer } from "../core/writer.ts";
import { constant } from "../expressions/values.ts";
import { type Relation, relationOf } from "../schema/relation.ts";
import { StoredTable } from "../schema/stored_table.ts";
import type { Table } from "../schema/table_types.ts";

/** The relation behind `table`, which must be one that can be written to. */
export function writableRelation(table: Table): Relation {
  const relation = relationOf(table);
  if (relation instanceof StoredTable) return relation;
  throw new InvalidSqlError(`Cannot write to the query "${relation.label}": name a table`);
}

/**
 * Writes what `write` gives, after a WITH of `tables`. Where no WITH can stand before a write, each is instead declared
 * by the subquery or source that reads it.
 */
export function writeAfterWith(w: Writer, tables: readonly Declarable[], write: (w: Writer) => string): string {
  w.output.hasEffects = true;
  if (writesTakeWith(w)) return writeWith(w, tables, write);
  if (tables.some((table) => table.writes)) throw writeCteRefusal(w);
  return write(w);
}

/** The error for a write in a WITH, which only PostgreSQL has. */
export function writeCteRefusal(w: Writer): Error {
  return unsupported(w.dialect, "a write in a cte", "run it first, in the same transaction");
}

/** The constant of a `toConstant` or an `equalToConstant`. Each has a twin for text, which it is easily mistaken for. */
export function assignedConstant(value: number | bigint | boolean): Expression {
  if (typeof value !== "string") return constant(value);
  throw unfit("a constant", "a finite number, a bigint or a boolean; text takes a string constant", value);
}

/** The writer for a write inside another statement. Unlike a subquery it keeps its own settings, which may guard it. */
export function underOwnSettings(w: Writer, { settings }: { readonly settings: Settings | undefined }): Writer {
  return settings ? w.under({ ...w.settings, ...settings }) : w;
}

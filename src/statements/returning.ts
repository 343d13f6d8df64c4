import { unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { withoutSchema } from "../core/names.ts";
import type { Writer } from "../core/writer.ts";
import { expandItems, type FlatItem, writeItems } from "./items.ts";

/** The step of a `returning` call. */
export function setReturning(model: { returning: readonly FlatItem[] }, items: readonly unknown[]): void {
  if (model.returning.length) throw new InvalidSqlError("Cannot call returning twice: give all the items to one call");
  model.returning = items as readonly FlatItem[];
}

/** Writes the RETURNING of a write, whose table comes first in the scope; or nothing, when there is no item. */
export function writeReturning(w: Writer, items: readonly FlatItem[]): string {
  if (!items.length) return "";
  return " returning " + writeItems(w.dialect.id === "sqlite" ? byBareName(w) : w, items, expandItems(items), true);
}

/** SQLite's RETURNING knows the table that is written by its bare name only, and knows no other table. */
function byBareName(w: Writer): Writer {
  const { parent, entries: [target] } = w.scope!;
  const qualifier = withoutSchema(target!.name);
  return withoutOthers(
    w.within({ parent, entries: [{ ...target!, qualifier }, ...w.scope!.entries.slice(1)], qualifies: true }),
  );
}

/** The writer for a RETURNING that the database lets see only the table that is written. */
export function withoutOthers(w: Writer): Writer {
  const { parent, entries: [target, ...others] } = w.scope!;
  const barrier = (): Error => unsupported(w.dialect, "returning another table's column", "return a subQuery of it");
  return w.within({
    parent: { parent, entries: others, qualifies: true },
    entries: [target!],
    qualifies: true,
    barrier,
  });
}

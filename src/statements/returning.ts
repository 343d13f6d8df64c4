import { InvalidSqlError } from "../core/errors.ts";
import { between } from "../core/phrase.ts";
import type { Writer } from "../core/writer.ts";
import type { Relation } from "../schema/relation.ts";
import { expandItems, type FlatItem, writeItems } from "./items.ts";

const RETURNING = /* @__PURE__ */ between(" returning ");

/** The step of a `returning` call. */
export function setReturning(model: { returning: readonly FlatItem[] }, items: readonly unknown[]): void {
  if (model.returning.length) throw new InvalidSqlError("Cannot call returning twice: give all the items to one call");
  model.returning = items as readonly FlatItem[];
}

/** Writes the RETURNING of a write to `relation`, whose scope is the current one, or nothing when there is no item. */
export function writeReturning(w: Writer, relation: Relation, items: readonly FlatItem[]): string {
  if (!items.length) return "";
  if (w.dialect.returningByName) {
    const entry = relation.enter(w, undefined), qualifier = /"([^"]|"")*"$/.exec(entry.name)![0];
    w.scope = { parent: undefined, entries: [{ ...entry, qualifier }], qualifies: true };
    w.reserved = qualifier;
  }
  return writeItems(w, RETURNING, items, expandItems(items));
}

import { previewAt } from "../../core/preview.ts";
import type { Writer } from "../../core/writer.ts";
import type { Table } from "../../schema/table_types.ts";
import { nextBuilder, type Step } from "../builder.ts";
import type { FlatItem, RowFor } from "../items.ts";
import { withoutOthers, writeReturning } from "../returning.ts";
import type { Selected } from "../select/types.ts";
import type { Source } from "../sources/source.ts";
import { ChangeBuilder, ChangeModel, targetOf } from "./change.ts";

/** A delete, as read-only data. */
export class DeleteModel<out Row = unknown> extends ChangeModel<Row> {
  /** @internal */
  _writeChange(outer: Writer): string {
    const w = this._enter(outer), { id } = w.dialect, { sources } = this;
    if (id !== "mysql" || this.alias === undefined && !sources.length) return writeStandard(w, this);
    // On MySQL an alias or another table needs the multi-table form, which cannot sort, limit, return, or read its own
    // table in a subquery. The table then goes by its name.
    const target = w.scope!.entries[0]!;
    if (this._isLimited() || this.returning.length || readsItself(w, this)) {
      return writeStandard(this._enter(outer, { ...target, qualifier: target.name }), this);
    }
    const tables = this._writeTarget(w) + (sources.length ? ", " + this._writeSources(w) : "");
    return `delete ${target.qualifier} from ${tables}${this._writeWhere(w)}`;
  }
}

function readsItself(w: Writer, model: DeleteModel): boolean {
  const { name } = w.scope!.entries[0]!, { text } = previewAt(w, (trial) => model._writeWhere(trial));
  // The subquery may name the table with no schema.
  return text.split(/`([^`]|``)*`$/.exec(name)![0]).slice(1).some((after) => after[0] !== ".");
}

function writeStandard(w: Writer, model: DeleteModel): string {
  const head = "delete from " + model._writeTarget(w);
  if (!model.sources.length) return head + model._writeRows(w, "for update") + writeReturning(w, model.returning);
  const sources = model._writeSources(w), where = model._writeWhere(w);
  if (w.dialect.id === "postgres") return `${head} using ${sources}${where}${writeReturning(w, model.returning)}`;
  const returning = writeReturning(w.dialect.id === "mysql" ? withoutOthers(w) : w, model.returning);
  return `${head} where exists (select 1 from ${sources}${where})${returning}`;
}

function newDelete(_none: unknown, target: Source): DeleteModel {
  return new DeleteModel(target);
}

/** A delete, which returns `Row`s. */
export class Delete<out Row = unknown> extends ChangeBuilder<DeleteModel<Row>> {
  /** Adds a table or a select for `where` to read, which is then required. Calls add up. */
  using(source: Table | Selected, alias?: string): this {
    return this._addSource(source, alias);
  }

  /** Returns these of each deleted row. */
  returning<Items extends FlatItem[]>(...items: Items): Delete<RowFor<Items>> {
    return this._returning(items);
  }

  /** @internal */
  _then<Given>(step: Step<DeleteModel<Row>, Given>, given?: Given): this {
    return nextBuilder(Delete.prototype as this, this, step, given);
  }
}

/**
 * Starts a delete.
 *
 * @example
 * ```ts
 * import { assertThrows } from "@std/assert";
 * import { deleteFrom, integer, isEqualToWhenPresent, jdbcStrategy, NonRenderingWhereClauseError, table } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { id: integer() });
 * const remove = (id?: number) => deleteFrom(pet).where(pet.id, isEqualToWhenPresent(id));
 * assertThrows(() => remove().render(jdbcStrategy), NonRenderingWhereClauseError);
 * ```
 */
export function deleteFrom(table: Table, alias?: string): Delete<never> {
  return nextBuilder(Delete.prototype as Delete<never>, undefined, newDelete, targetOf(table, alias));
}

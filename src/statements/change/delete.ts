import type { Writer } from "../../core/writer.ts";
import type { Table } from "../../schema/table_types.ts";
import { link, type Step } from "../builder.ts";
import type { FlatItem, RowFor } from "../items.ts";
import { writeReturning } from "../returning.ts";
import type { Source } from "../sources.ts";
import { ChangeBuilder, ChangeModel, startChange, targetOf } from "./change.ts";

/** A delete, as read-only data. */
export class DeleteModel<out Row = unknown> extends ChangeModel<Row> {
  /** @internal */
  _write(w: Writer): string {
    let target = this._enter(w, this.alias);
    if (this.alias !== undefined && w.dialect.lacksDeleteAlias) {
      const { name, qualifier } = w.scope!.entries[0]!;
      if (!this.orderBy.length && this.limit === undefined && !this.returning.length) {
        const where = this._writeWhere(w);
        if (!where.includes(name)) return `delete ${qualifier} from ${target}${where}`;
        w.values.length = 0;
      }
      // The form with an alias cannot sort, limit, return or read its own table, so the table goes by its name.
      w.reserved = target = this._enter(w, undefined);
    }
    return "delete from " + target + this._writeRows(w, target) + writeReturning(w, this._relation, this.returning);
  }
}

function newDelete(_none: unknown, target: Source): DeleteModel {
  return startChange(new DeleteModel(), target);
}

/** A delete, which returns `Row`s. */
export class Delete<out Row = unknown> extends ChangeBuilder<DeleteModel<Row>> {
  /** Returns these of each deleted row. */
  returning<Items extends FlatItem[]>(...items: Items): Delete<RowFor<Items>> {
    return this._returning(items);
  }

  /** @internal */
  _then<Given>(step: Step<DeleteModel<Row>, Given>, given?: Given): this {
    return link(Delete.prototype as this, this, step, given);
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
  return link(Delete.prototype as Delete<never>, undefined, newDelete, targetOf(table, alias));
}

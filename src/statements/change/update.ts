import type { Draft } from "../../core/construction.ts";
import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { joined, NONE } from "../../core/lists.ts";
import { Part, snapshot, Stage } from "../../core/part.ts";
import type { ValueOf } from "../../core/tags.ts";
import type { Writer } from "../../core/writer.ts";
import { nullConstant, stringConstant } from "../../expressions/values.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import {
  type Assignment,
  assignmentsOf,
  type Changes,
  type ComputedFor,
  expectColumnOf,
  withUpdateDefaults,
  writeAssignments,
} from "../assignments.ts";
import { nextBuilder, type Step } from "../builder.ts";
import type { FlatItem, RowFor } from "../items.ts";
import { writeReturning } from "../returning.ts";
import type { Selected } from "../select/types.ts";
import type { Source } from "../sources/source.ts";
import { assignedConstant } from "../write.ts";
import { ChangeBuilder, ChangeModel, targetOf } from "./change.ts";

/** An update, as read-only data. */
export class UpdateModel<out Row = unknown> extends ChangeModel<Row> {
  /** What it sets, in the order given. */
  declare readonly assignments: readonly Assignment[];

  /** @internal */
  constructor(target: Source) {
    super(target);
    this.assignments = NONE;
  }

  /** @internal */
  _writeChange(outer: Writer): string {
    const w = this._enter(outer), { id } = w.dialect, hasSources = this.sources.length > 0;
    if (!this.assignments.length) {
      throw new InvalidSqlError(
        `Cannot update table "${this._relation.label}": nothing is left to set, so give a value`,
      );
    }
    // MySQL names the other tables beside the first, and the others in a FROM.
    const beside = hasSources && id === "mysql" ? ", " + this._writeSources(w) : "";
    const { list, prefix } = writeAssignments(w, this.assignments, id === "plain" || beside !== "");
    const from = hasSources && !beside ? " from " + this._writeSources(w) : "";
    const rows = this._writeRows(w, "for no key update");
    if (this.returning.length && id === "mysql") {
      throw unsupported(w.dialect, "returning on an update", "select the rows afterwards, in the same transaction");
    }
    return `${prefix}update ${this._writeTarget(w)}${beside} set ${list}${from}${rows}${
      writeReturning(w, this.returning)
    }`;
  }
}

/** A column of an update that waits for its value. */
export class SetStage<out Next, Column extends SqlColumn = SqlColumn> extends Stage {
  /** @internal */
  declare readonly _update: Update;
  /** @internal */
  declare readonly _column: Column;

  /** @internal */
  constructor(update: Update, column: Column) {
    super();
    this._update = update;
    this._column = column;
  }

  /** Sets a value, an expression or a select. */
  equalTo(value: ValueOf<Column> | ComputedFor<Column>): Next {
    return this._update._assign([{ column: this._column, value: snapshot(value) }]) as Next;
  }

  /** Sets a value, or leaves the column alone when it is absent. */
  equalToWhenPresent(value: Column["_value"] | null | undefined): Next {
    return value === null || value === undefined ? this._update as Next : this.equalTo(value as never);
  }

  /** Sets a value, or writes `null` when it is absent. */
  equalToOrNull(value: Column["_value"] | null | undefined): Next {
    return this.equalTo((value ?? nullConstant()) as never);
  }

  /** Writes `null`. */
  equalToNull(): Next {
    return this.equalToOrNull(null);
  }

  /** Writes a number or a boolean into the text. */
  equalToConstant(value: number | bigint | boolean): Next {
    return this.equalTo(assignedConstant(value) as never);
  }

  /** Writes an escaped string into the text. */
  equalToStringConstant(text: string): Next {
    return this.equalTo(stringConstant(text) as never);
  }
}

/** An update of the table `T`, which returns `Row`s. */
export class Update<T extends Table = Table, out Row = unknown> extends ChangeBuilder<UpdateModel<Row>> {
  /** @internal */
  declare readonly _context: Relation;

  /** Gives the statement's read-only model, with the values of `withUpdateDefault` filled in. */
  override build(): UpdateModel<Row> {
    const model: Draft<UpdateModel<Row>> = super.build();
    model.assignments = withUpdateDefaults(this._context, model.assignments);
    return model;
  }

  /** Adds a table or a select for `set` and `where` to read. A `where` is then required. Calls add up. */
  from(source: Table | Selected, alias?: string): this {
    return this._addSource(source, alias);
  }

  /** Sets the columns whose keys `changes` has, skipping `undefined`; or names one column to set. */
  set<Column extends SqlColumn>(column: Column): SetStage<this, Column>;
  set(changes: Changes<T>): this;
  set(given: unknown): unknown {
    if (given instanceof Part) return new SetStage(this as never, expectColumnOf(this._context, given));
    return this._assign(assignmentsOf(this._context, given));
  }

  /** Returns these of each changed row. MySQL cannot. */
  returning<Items extends FlatItem[]>(...items: Items): Update<T, RowFor<Items>> {
    return this._returning(items);
  }

  /** @internal */
  _then<Given>(step: Step<UpdateModel<Row>, Given>, given?: Given): this {
    return nextBuilder(Update.prototype as this, this, step, given, this._context);
  }

  /** @internal */
  _assign(assignments: readonly Assignment[]): this {
    return this._then(assign, assignments);
  }
}

function newUpdate(_none: unknown, target: Source): UpdateModel {
  return new UpdateModel(target);
}

function assign(model: Draft<UpdateModel>, assignments: readonly Assignment[]): void {
  model.assignments = joined(model.assignments, assignments);
}

/**
 * Starts an update.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, isEqualTo, jdbcStrategy, table, text, update } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { id: integer(), name: text(), age: integer() });
 * const rename = update(pet).set({ name: "Rex", age: undefined }).where(pet.id, isEqualTo(1));
 * assertEquals(rename.render(jdbcStrategy).sql, "update pet set name = ? where id = ?");
 * ```
 */
export function update<T extends Table>(table: T, alias?: string): Update<T, never> {
  const target = targetOf(table, alias);
  return nextBuilder(Update.prototype, undefined, newUpdate, target, target._relation) as never;
}

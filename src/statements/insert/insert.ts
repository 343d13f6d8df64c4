import type { Draft } from "../../core/construction.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { Computed } from "../../expressions/computed.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import type { Rendered } from "../../strategies/rendered.ts";
import { expectColumnOf, withUpdateDefaults } from "../assignments.ts";
import { Builder, nextBuilder, type Step } from "../builder.ts";
import { expectItems, type FlatItem, type RowFor } from "../items.ts";
import { setReturning } from "../returning.ts";
import { ConflictStage } from "./conflict_stage.ts";
import type { InsertModel } from "./model.ts";

/** An insert into the table `T`, which returns `Row`s. */
export class Insert<T extends Table = Table, out Row = unknown, out Output = Rendered>
  extends Builder<InsertModel<Row, Output>> {
  /** @internal */
  declare readonly _context: { readonly relation: Relation };

  /** Gives the statement's read-only model, with the values of `withDefault` filled in. */
  override build(): InsertModel<Row, Output> {
    const model: Draft<InsertModel<Row, Output>> = super.build(), { conflict } = model;
    if (conflict?.assignments) {
      model.conflict = { ...conflict, assignments: withUpdateDefaults(model._relation, conflict.assignments) };
    }
    if (model.select) return model;
    if (!model.columns.length) {
      throw new InvalidSqlError(`Cannot insert into table "${model._relation.label}" with no column: map at least one`);
    }
    fillDefaults(model);
    return model;
  }

  /** Says what to do when a row with the same values in the unique `key` is already there. */
  onConflict(...key: Expression[]): ConflictStage<this, T> {
    const { relation } = this._context, isComputed = (part: unknown): boolean => part instanceof Computed;
    const columns = key.filter((part) => !isComputed(part)).map((column) => expectColumnOf(relation, column));
    const target = { columns, expressions: key.filter(isComputed), where: undefined };
    return new ConflictStage(
      relation,
      { ...target, assignments: undefined, updateWhere: undefined },
      (conflict) =>
        this._then((model) => {
          if (model.conflict) throw new InvalidSqlError("Cannot call onConflict twice: name one unique key");
          model.conflict = conflict;
        }),
    );
  }

  /** Returns these of each inserted or updated row. */
  returning<Items extends FlatItem[]>(...items: Items): Insert<T, RowFor<Items>, Output> {
    return this._then(setReturning, expectItems(items)) as never;
  }

  /** @internal */
  _then<Given>(step: Step<InsertModel<Row, Output>, Given>, given?: Given): this {
    return nextBuilder(Object.getPrototypeOf(this), this, step, given, this._context);
  }
}

/** Adds a column to a draft, with a cell for each of its rows. */
export function addColumn(
  model: Draft<InsertModel<unknown, unknown>>,
  column: SqlColumn,
  property: string,
  cell: (row: number) => unknown,
): void {
  model.columns = [...model.columns, column];
  model.properties = [...model.properties, property];
  model.rows = model.rows.map((row, i) => [...row, cell(i)]);
}

function fillDefaults(model: Draft<InsertModel<unknown, unknown>>): void {
  for (const column of model._relation.columns) {
    const { makeDefault } = column._definition;
    if (!makeDefault) continue;
    const at = model.columns.findIndex((each) => each._is(column));
    const filled = (row: readonly unknown[]): unknown[] =>
      row.map((cell, i) => i === at && cell === undefined ? makeDefault() : cell);
    if (at < 0) addColumn(model, column, column.key, () => makeDefault());
    else model.rows = model.rows.map(filled);
  }
}

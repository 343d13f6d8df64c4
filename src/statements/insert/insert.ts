import type { Draft } from "../../core/construction.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { Stage } from "../../core/part.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import type { Rendered } from "../../strategies/rendered.ts";
import { type Assignment, assignmentsOf, type Changes, expectColumnOf } from "../assignments.ts";
import { Builder, link, type Step } from "../builder.ts";
import { expectItems, type FlatItem, type RowFor } from "../items.ts";
import { setReturning } from "../returning.ts";
import type { InsertModel } from "./model.ts";

/** An insert into the table `T`, which returns `Row`s. */
export class Insert<T extends Table = Table, out Row = unknown, out Output = Rendered>
  extends Builder<InsertModel<Row, Output>> {
  /** @internal */
  declare readonly _context: { readonly relation: Relation };

  /** Gives the statement's read-only model, with the values of `withDefault` filled in. */
  override build(): InsertModel<Row, Output> {
    const model = super.build();
    if (model.select) return model;
    if (!model.columns.length) {
      throw new InvalidSqlError(`Cannot insert into table "${model._relation.label}" with no column: map at least one`);
    }
    fillDefaults(model);
    return model;
  }

  /** Says what to do when a row with the same values in the unique key `columns` is already there. */
  onConflict(...columns: SqlColumn[]): ConflictStage<this, T> {
    for (const column of columns) expectColumnOf(this._context.relation, column);
    return new ConflictStage(this._context.relation, (assignments) =>
      this._then((model) => {
        if (model.conflict) throw new InvalidSqlError("Cannot call onConflict twice: name one unique key");
        model.conflict = { columns, assignments };
      }));
  }

  /** Returns these of each inserted or updated row. */
  returning<Items extends FlatItem[]>(...items: Items): Insert<T, RowFor<Items>, Output> {
    return this._then(setReturning, expectItems(items)) as never;
  }

  /** @internal */
  _then<Given>(step: Step<InsertModel<Row, Output>, Given>, given?: Given): this {
    return link(Object.getPrototypeOf(this), this, step, given, this._context);
  }
}

/** An upsert that waits for its action. */
export class ConflictStage<out Next, T extends Table = Table> extends Stage {
  readonly #relation: Relation;
  readonly #finish: (assignments?: readonly Assignment[]) => Next;

  /** @internal */
  constructor(relation: Relation, finish: (assignments?: readonly Assignment[]) => Next) {
    super();
    this.#relation = relation;
    this.#finish = finish;
  }

  /** Keeps the row that is there. */
  doNothing(): Next {
    return this.#finish();
  }

  /** Changes the row that is there. `excluded(column)` is the value that the insert had. */
  doUpdate(changes: Changes<T>): Next {
    return this.#finish(assignmentsOf(this.#relation, changes));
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
    const { makeDefault } = column._type;
    if (!makeDefault) continue;
    const at = model.columns.findIndex((each) => each._is(column));
    const filled = (row: readonly unknown[]): unknown[] =>
      row.map((cell, i) => i === at && cell === undefined ? makeDefault() : cell);
    if (at < 0) addColumn(model, column, column.key, () => makeDefault());
    else model.rows = model.rows.map(filled);
  }
}

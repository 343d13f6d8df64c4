import { snapshot, Stage, unfit } from "../../core/part.ts";
import { expectSubquery, type Query } from "../../core/query.ts";
import type { Typed, ValueOf } from "../../core/tags.ts";
import { nullConstant, stringConstant } from "../../expressions/values.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { keysOf, positionOf, type Relation } from "../../schema/relation.ts";
import type { InsertOf, Table } from "../../schema/table_types.ts";
import { type ComputedFor, expectColumnOf, expectRecord } from "../assignments.ts";
import { nextBuilder } from "../builder.ts";
import type { SelectModel } from "../select/model.ts";
import { assignedConstant, writableRelation } from "../write.ts";
import { addColumn, Insert } from "./insert.ts";
import { InsertModel } from "./model.ts";

/** A record to insert into `T`, in which a value may also be an expression. */
export type InsertRecord<T extends Table, Record = InsertOf<T>> = {
  readonly [Key in keyof Record]:
    | Record[Key]
    | (T[Key & keyof T] extends infer Column extends Typed ? ComputedFor<Column>
      : never);
};

/** A column of an insert that waits for what it gets. These choices need no value. */
export class ConstantStage<out Next> extends Stage {
  /** @internal */
  readonly _put: (cell: unknown) => Next;

  /** @internal */
  constructor(put: (cell: unknown) => Next) {
    super();
    this._put = put;
  }

  /** Writes `null`. */
  toNull(): Next {
    return this._put(nullConstant());
  }

  /** Writes a number or a boolean into the text. */
  toConstant(value: number | bigint | boolean): Next {
    return this._put(assignedConstant(value));
  }

  /** Writes an escaped string into the text. */
  toStringConstant(text: string): Next {
    return this._put(stringConstant(text));
  }
}

/** A column of `insertInto(…).set(…)` that waits for its value. */
export class ValueStage<out Next, Column extends SqlColumn = SqlColumn> extends ConstantStage<Next> {
  readonly #column: Column;

  /** @internal */
  constructor(column: Column, put: (cell: unknown) => Next) {
    super(put);
    this.#column = column;
  }

  /** Inserts a value or an expression. */
  toValue(value: ValueOf<Column> | ComputedFor<Column>): Next {
    if (value === undefined) throw unfit(this.#column._label, "a value, or use toValueWhenPresent", value);
    return this._put(snapshot(value));
  }

  /** Inserts a value, or leaves the column to its default when that is absent. */
  toValueWhenPresent(value: Column["_value"] | null | undefined): Next {
    return this._put(snapshot(value ?? undefined));
  }

  /** Inserts a value, or writes `null` when that is absent. */
  toValueOrNull(value: Column["_value"] | null | undefined): Next {
    return this._put(snapshot(value ?? nullConstant()));
  }
}

/** An insert of one row, column by column. */
export class InsertBySet<T extends Table = Table> extends Insert<T, never> {
  /** Names a column to give a value. */
  set<Column extends SqlColumn>(column: Column): ValueStage<this, Column> {
    expectColumnOf(this._context.relation, column);
    return new ValueStage(column, (cell) => this._then((model) => addColumn(model, column, column.key, () => cell)));
  }
}

/** The cells of each record, one for each of the table's columns. */
function rowsOf(relation: Relation, records: readonly unknown[]): unknown[][] {
  const blank: unknown[] = relation.columns.map(() => undefined), rows = [];
  for (const given of records) {
    const record = expectRecord(relation, given), cells = blank.slice();
    for (const key of keysOf(relation, record)) cells[positionOf(relation, key)] = snapshot(record[key]);
    rows.push(cells);
  }
  return rows;
}

/** An insert into `T` that waits to be told where its rows come from. */
export class InsertStart<T extends Table = Table> extends Stage {
  readonly #table: T;
  readonly #relation: Relation;
  readonly #columns: readonly SqlColumn[];

  /** @internal */
  constructor(table: T, columns: readonly SqlColumn[]) {
    super();
    this.#table = table;
    this.#relation = writableRelation(table);
    this.#columns = columns.map((column) => expectColumnOf(this.#relation, column));
  }

  /** Inserts a record or an array of them, keyed like the table. A missing key means the default, never null. */
  values(records: InsertRecord<T> | readonly InsertRecord<T>[]): Insert<T, never> {
    const relation = this.#relation, { columns } = relation, several = Array.isArray(records);
    const rows = rowsOf(relation, several ? records : [records]);
    const properties = columns.map((column) => column.key);
    return this.#start(Insert.prototype, several ? "records" : "record", { columns, properties, rows });
  }

  /** Names a column to give a value. */
  set<Column extends SqlColumn>(column: Column): ValueStage<InsertBySet<T>, Column> {
    return (this.#start(InsertBySet.prototype, "set", { rows: [[]] }) as InsertBySet<T>).set(column);
  }

  /** Names the columns that a select fills. */
  withColumnList(...columns: SqlColumn[]): Stage & Pick<InsertStart<T>, "withSelectStatement"> {
    return new InsertStart(this.#table, columns);
  }

  /** Inserts the rows of a select. */
  withSelectStatement(query: Query): Insert<T, never> {
    const select = expectSubquery(query) as SelectModel;
    return this.#start(Insert.prototype, "select", { columns: this.#columns, select });
  }

  #start(prototype: Insert, form: InsertModel["form"], clauses: Partial<InsertModel>): never {
    const relation = this.#relation, start = () => Object.assign(new InsertModel(this.#table, relation, form), clauses);
    return nextBuilder(prototype, undefined, start, undefined, { relation }) as never;
  }
}

/**
 * Starts an insert.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { insertInto, integer, jdbcStrategy, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { id: integer().primaryKey().generated(), name: text() });
 * const { sql, values } = insertInto(pet).values([{ name: "Rex" }, { name: "Tom" }]).render(jdbcStrategy);
 * assertEquals([sql, values], ["insert into pet (name) values (?), (?)", ["Rex", "Tom"]]);
 * ```
 */
export function insertInto<T extends Table>(table: T): InsertStart<T> {
  return new InsertStart(table, []);
}

import { InvalidSqlError } from "../../core/errors.ts";
import type { Writer } from "../../core/writer.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table, TableNameParts } from "../../schema/table_types.ts";
import { type BoundValues, finish, type Rendered } from "../../strategies/rendered.ts";
import { type Strategy, writerFor } from "../../strategies/strategy.ts";
import { NONE, StatementModel } from "../builder.ts";
import type { FlatItem } from "../items.ts";
import { writeReturning } from "../returning.ts";
import { withNamedOutputs } from "../select/derived.ts";
import type { SelectModel } from "../select/model.ts";
import { type Conflict, writeConflict } from "./upsert.ts";
import { writeColumns, writeRows } from "./values.ts";

/** One statement, and the values of each time that it is to run. */
export interface RenderedBatch {
  /** The text, with a placeholder for each value. */
  readonly sql: string;
  /** The values of each record. */
  readonly batch: BoundValues[];
}

/** An insert, as read-only data. */
export class InsertModel<out Row = unknown, out Output = Rendered> extends StatementModel<Output> {
  /** @internal */
  declare readonly _returned: Row;
  /** The table. */
  readonly table: Table;
  /** Where its values come from, which decides their parameters' names. */
  readonly form: "set" | "record" | "records" | "batch" | "select";
  /** The columns. One for which no row has a value is not written. */
  readonly columns: readonly SqlColumn[] = NONE;
  /** For each column, its values' key in a record: `""` where the record is itself the value. */
  readonly properties: readonly string[] = NONE;
  /** For each row and column: a value to bind, an expression, or `undefined` for the default. */
  readonly rows: readonly (readonly unknown[])[] = NONE;
  /** The select that gives the rows. */
  readonly select: SelectModel | undefined = undefined;
  /** What to do about a row that is already there. */
  readonly conflict: Conflict | undefined = undefined;
  /** What it returns. */
  readonly returning: readonly FlatItem[] = NONE;
  /** @internal */
  readonly _relation: Relation;

  /** @internal */
  constructor(table: Table, relation: Relation, form: InsertModel["form"]) {
    super();
    this.table = table;
    this._relation = relation;
    this.form = form;
  }

  /** The table's name. */
  get name(): TableNameParts {
    return this._relation.parts;
  }

  /** Gives the SQL text and the values to bind: for a batch, those of each record. */
  override render(strategy: Strategy): Output {
    if (this.form !== "batch" || !this.rows.length) return super.render(strategy);
    let sql: string | undefined;
    const batch = this.rows.map((row): BoundValues => {
      const w = writerFor(strategy, this.settings), text = this._write(w, [row]);
      if ((sql ??= text) !== text) {
        throw new InvalidSqlError(
          "Cannot render one statement for records with different keys: give each a value or null",
        );
      }
      const { values, parameters } = finish(text, w);
      return { values, parameters };
    });
    return { sql, batch } as Output;
  }

  /** @internal */
  _write(w: Writer, rows = this.rows): string {
    const relation = this._relation, table = relation.enter(w, undefined), { select, conflict } = this;
    w.scope = { parent: undefined, entries: NONE, qualifies: false };
    let text = "insert into " + table.name + (select ? writeSelect(w, this, select) : writeRows(w, this, rows));
    if (conflict) {
      const { clause, prefix } = writeConflict(w, conflict, table, relation.columns[0]!);
      text = prefix + text + clause;
    }
    w.scope = { parent: undefined, entries: [table], qualifies: !w.dialect.plain };
    return text + writeReturning(w, relation, this.returning);
  }
}

function writeSelect(
  w: Writer,
  { columns, conflict, _relation }: InsertModel<unknown, unknown>,
  select: SelectModel,
): string {
  const width = select._outputs().length, { plain, duplicateKey, upsertNeedsWhere } = w.dialect;
  // With no list, values would go by the database's column order, which need not be the declared one.
  const list = columns.length || plain ? columns : _relation.columns;
  if (list.length && list.length !== width) {
    throw new InvalidSqlError(
      `Cannot insert ${width} columns into ${list.length} of table "${_relation.label}": match them`,
    );
  }
  const head = list.length ? writeColumns(w, list) : "";
  // Enclosed, the select's joins and columns cannot be confused with those of the conflict clause.
  if (!conflict || !(duplicateKey || upsertNeedsWhere)) return `${head} ${select._write(w)}`;
  return `${head} select * from (${withNamedOutputs(select)._write(w)}) as _rows where true`;
}

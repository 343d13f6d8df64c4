import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { joined, NONE } from "../../core/lists.ts";
import { type Declarable, hoisted } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table, TableNameParts } from "../../schema/table_types.ts";
import { type BoundValues, type Rendered, renderStatement } from "../../strategies/rendered.ts";
import type { Strategy } from "../../strategies/strategy.ts";
import { StatementModel } from "../builder.ts";
import { expandItems, type FlatItem } from "../items.ts";
import { writeReturning } from "../returning.ts";
import { withNamedOutputs } from "../select/derived.ts";
import type { SelectModel } from "../select/model.ts";
import { inStoredForms } from "../select/stored_forms.ts";
import type { Source } from "../sources/source.ts";
import { underOwnSettings, writeAfterWith } from "../write.ts";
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
  override readonly with: readonly Source[] = NONE;
  /** @internal */
  override readonly _commonTables: readonly Declarable[] = NONE;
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
      const { sql: text, values, parameters } = renderStatement(this._with({ rows: [row] } as never), strategy);
      if ((sql ??= text) !== text) {
        throw new InvalidSqlError(
          "Cannot render one statement for records with different keys: give each a value or null",
        );
      }
      return { values, parameters };
    });
    return { sql, batch } as Output;
  }

  /** @internal */
  _outputs(): readonly Expression[] {
    return expandItems(this.returning);
  }

  /** @internal */
  _write(w: Writer): string {
    return writeAfterWith(underOwnSettings(w, this), this._commonTables, (inner) => writeInsert(inner, this, NONE));
  }

  /** @internal */
  _writeOutermost(w: Writer): string {
    const tables = hoisted(w, this._commonTables);
    return writeAfterWith(w, tables, (inner) => writeInsert(inner, this, tables));
  }
}

/** Writes an insert without its WITH. Its select declares those of `tables` that could not stand before it. */
function writeInsert(outer: Writer, model: InsertModel<unknown, unknown>, tables: readonly Declarable[]): string {
  const { select, conflict, _relation: relation } = model, parent = outer.scope;
  const table = relation.enter(outer, undefined, 0), w = outer.within({ parent, entries: NONE, qualifies: false });
  const rows = select
    ? writeInsertedSelect(w, model, select._with({ _commonTables: joined(tables, select._commonTables) }))
    : writeRows(w, model, model.rows);
  const inTable = outer.within({ parent, entries: [table], qualifies: w.dialect.id !== "plain" });
  const { clause = "", prefix = "" } = conflict ? writeConflict(inTable, conflict, () => givenColumns(model)) : {};
  return `${prefix}insert into ${table.name}${rows}${clause}${writeReturning(inTable, model.returning)}`;
}

/** The columns that the insert gives a value, or all of them if it names none. */
function givenColumns({ columns, rows, select, _relation }: InsertModel<unknown, unknown>): readonly SqlColumn[] {
  const given = select ? columns : columns.filter((_, at) => rows.some((row) => row[at] !== undefined));
  return given.length ? given : _relation.columns;
}

function writeInsertedSelect(
  w: Writer,
  { columns, conflict, _relation }: InsertModel<unknown, unknown>,
  given: SelectModel,
): string {
  for (const output of given._outputs()) output._type.refuseUse?.(output._label);
  const width = given._outputs().length, { id } = w.dialect;
  // With no list, values would go by the database's column order, which need not be the declared one.
  const list = columns.length || id === "plain" ? columns : _relation.columns;
  if (list.length && list.length !== width) {
    throw new InvalidSqlError(
      `Cannot insert ${width} columns into ${list.length} of table "${_relation.label}": match them`,
    );
  }
  const types = list.map((column) => column._type);
  const select = list.length ? inStoredForms(w, given, types, true) : given;
  const head = list.length ? writeColumns(w, list) : "";
  if (!conflict || id === "plain" || id === "postgres") return `${head} ${select._write(w)}`;
  // Enclosed and with a WHERE, the select's joins and columns cannot be confused with those of the conflict clause.
  return `${head} select * from (${withNamedOutputs(select)._write(w)}) as _rows where true`;
}

import { Part, snapshot, unfit } from "../../core/part.ts";
import type { ScopeEntry } from "../../core/scope.ts";
import type { Writer } from "../../core/writer.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { integer } from "../../schema/makers.ts";
import { followedByAlias, Relation } from "../../schema/relation.ts";
import { makeTable } from "../../schema/table.ts";
import {
  columnLike,
  type DeclaredColumns,
  type DeclaredRow,
  type DeclaredTable,
  expectColumns,
} from "./declared_columns.ts";
import { cellClassFor } from "./values_cells.ts";
import { type Cells, namesFor, type ValuesColumn, writeRecords } from "./values_text.ts";

/** Records in a FROM. */
export class ValuesRelation extends Relation {
  override readonly local = true;
  /** The cells of each record. Page cursors know it by these. */
  readonly operands: readonly Cells[];
  /** The place of each record, from 1. It tells equal records apart, and is not among the table's columns. */
  readonly ordinal: SqlColumn;
  readonly #columns: readonly ValuesColumn[];

  constructor(name: string, alias: string, columns: readonly ValuesColumn[], rows: readonly Cells[]) {
    super({ name }, alias);
    this.#columns = columns;
    this.operands = rows;
    this.ordinal = columnLike(integer(), namesFor(columns.map(({ key }) => key)).at(-1)!, true)._define({
      owner: this,
    });
  }

  withAlias(alias: string): Relation {
    return new ValuesRelation(this.parts.name as string, alias, this.#columns, this.operands);
  }

  enter(w: Writer, alias: string | undefined, position?: number): ScopeEntry {
    return this.entry(w, "", alias, position);
  }

  override write(w: Writer, entry: ScopeEntry): string {
    const [query, columnList] = writeRecords(w, this.#columns, this.operands);
    return followedByAlias(w, `(${query})`, entry) + columnList;
  }
}

/** A record of a `valuesTable`. A nullable column may be left out. */
export type ValuesRecord<Row> =
  & { readonly [Key in keyof Row as null extends Row[Key] ? never : Key]: Row[Key] }
  & { readonly [Key in keyof Row as null extends Row[Key] ? Key : never]?: Row[Key] | undefined };

function cellsOf(name: string, columns: readonly ValuesColumn[], record: unknown): Cells {
  if (typeof record !== "object" || !record) throw unfit(`a record of table "${name}"`, "an object", record);
  return columns.map(({ key, like }) => {
    const inherited = key in Object.prototype && !Object.hasOwn(record, key);
    const cell = inherited ? undefined : (record as Record<string, unknown>)[key];
    if (cell instanceof Part || (cell ?? null) === null && !like._nullable) {
      throw unfit(
        `column "${name}.${key}"`,
        cell ? "a plain value" : "a value, or declare the column nullable()",
        cell,
      );
    }
    return snapshot(cell ?? null);
  });
}

/**
 * Makes records a typed table, to select from, join or update by. Each value is checked and converted as its column's
 * are, and keys that are not among `columns` are passed over.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, jdbcStrategy, select, text, valuesTable } from "@dynamic-sql/core";
 *
 * const sizes = valuesTable("sizes", { label: text(), most: integer() }, [{ label: "small", most: 9 }]);
 * assertEquals(
 *   select(sizes.label).from(sizes).render(jdbcStrategy).sql,
 *   "select sizes.label from (values (?, ?)) sizes (label, most)",
 * );
 * ```
 */
export function valuesTable<Name extends string, Columns extends DeclaredColumns>(
  name: Name,
  columns: Columns,
  records: Iterable<ValuesRecord<DeclaredRow<NoInfer<Columns>>>>,
): DeclaredTable<Name, Columns> {
  const given = expectColumns(name, columns).map(([key, column]): ValuesColumn => {
    // A maker has no name yet, and a message needs one.
    return { key, like: column.name ? column : column._define({ name: `${name}.${key}` }) };
  });
  if (typeof records !== "object" || !records?.[Symbol.iterator]) throw unfit("the records", "an array", records);
  const rows = Array.from(records, (record) => cellsOf(name, given, record));
  const names = namesFor(given.map(({ key }) => key));
  const own = given.map(({ key, like }, at) => {
    return [key, columnLike(like, names[at]!, true, cellClassFor(like._type))] as const;
  });
  return makeTable(new ValuesRelation(name, name, given, rows), own) as never;
}

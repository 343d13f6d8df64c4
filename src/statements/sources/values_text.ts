/** Records as the text of a subquery, in each dialect. */

import { bind, checkValue } from "../../core/binding.ts";
import { unsupported } from "../../core/dialect.ts";
import { commaList } from "../../core/lists.ts";
import { bindWhole } from "../../core/whole_values.ts";
import type { Writer } from "../../core/writer.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { typedNull } from "./typed_null.ts";

/** The values of one record. */
export type Cells = readonly unknown[];

/** One column of the records. */
export interface ValuesColumn {
  /** Its name in SQL. */
  readonly key: string;
  /** The column whose values it takes. */
  readonly like: SqlColumn;
}

/** A name for each of `keys`, and last one for the hidden column that numbers the records. No two are alike. */
export function namesFor(keys: readonly string[]): string[] {
  const taken = new Set<string>();
  return [...keys, "_ordinal"].map((name) => {
    while (taken.has(name.toLowerCase())) name += "_";
    taken.add(name.toLowerCase());
    return name;
  });
}

/** Writes the rows as a subquery, and gives it with what must follow its alias. */
export function writeRecords(w: Writer, columns: readonly ValuesColumn[], rows: readonly Cells[]): [string, string] {
  const { id } = w.dialect, names = namesFor(columns.map(({ key }) => key)).map((name) => w.alias(name));
  const cells = (row: Cells): string => commaList(columns, ({ like }, at) => writeCell(w, like, row[at]));
  if (id === "plain") {
    if (!rows.length) throw unsupported(w.dialect, "a valuesTable of no record", "use a database's own strategy");
    return ["values " + commaList(rows, (row) => `(${cells(row)})`), ` (${names.slice(0, -1).join(", ")})`];
  }

  const nulls = (): string[] => [...columns.map(({ like }) => typedNull(w, like)), "0"];
  const noRow = (): string => "select " + commaList(nulls(), (cell, at) => `${cell} as ${names[at]}`);
  const values = (): string => commaList(rows, (row, at) => `(${cells(row)}, ${at + 1})`);
  if (id === "postgres") {
    // A first row, which is skipped, gives the others their types.
    return [`values (${nulls().join(", ")})${rows.length ? ", " + values() : ""} offset 1`, ` (${names.join(", ")})`];
  }
  if (id === "mysql") {
    columns.forEach((column, at) => {
      if (column.like._type.kind === "decimal") expectDecimalsFit(w, column, rows.map((row) => row[at]));
    });
    const first = noRow() + " from dual where false";
    return [first + rows.map((row, at) => ` union all select ${cells(row)}, ${at + 1}`).join(""), ""];
  }
  if (!rows.length) return [noRow() + " where false", ""];
  // A whole number is bound as an integer, and would divide as one.
  const read = (at: number): string =>
    columns[at]?.like._type.kind === "real" ? `cast(column${at + 1} as real)` : `column${at + 1}`;
  return [`select ${commaList(names, (name, at) => `${read(at)} as ${name}`)} from (values ${values()})`, ""];
}

function writeCell(w: Writer, like: SqlColumn, value: unknown): string {
  if (w.dialect.id !== "mysql") return bind(w, like, value, "stored");
  // Oracle MySQL takes a bound null for text, and would make text of the whole column.
  return value === null ? "null" : bindWhole(w, like, value, "stored");
}

/** Throws if one column's decimals need more digits together than MySQL has. It would clamp the largest. */
function expectDecimalsFit(w: Writer, { key, like }: ValuesColumn, cells: Cells): void {
  let whole = 0, places = 0;
  for (const cell of cells) {
    const [, digits = "", fraction = "", exponent = 0] = /(\d*)\.?(\d*)(?:e(.+))?$/i.exec(
      `${checkValue(like, cell) ?? ""}`,
    )!;
    whole = Math.max(whole, digits.replace(/^0+/, "").length + +exponent);
    places = Math.max(places, Math.min(30, fraction.length - +exponent));
  }
  if (whole + places > 65) throw unsupported(w.dialect, `the decimals of "${key}"`, "keep them to 65 digits in all");
}

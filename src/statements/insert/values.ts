import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { Part } from "../../core/part.ts";
import { writeList } from "../../core/placeholders.ts";
import type { Writer } from "../../core/writer.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import { refuseRepeats, writeStored } from "../assignments.ts";

type Rows = readonly (readonly unknown[])[];

/** What an insert's model says of its rows. */
interface Layout {
  readonly form: string;
  readonly columns: readonly SqlColumn[];
  readonly properties: readonly string[];
  readonly _relation: Relation;
}

/** Writes the column list of an insert. */
export function writeColumns(w: Writer, columns: readonly SqlColumn[]): string {
  refuseRepeats(w, columns, (column) => column);
  return ` (${columns.map((column) => column._bare(w)).join(", ")})`;
}

/** Writes the column list and the VALUES of an insert. */
export function writeRows(w: Writer, layout: Layout, rows: Rows): string {
  const { columns, _relation: relation } = layout;
  if (!rows.length) {
    throw new InvalidSqlError(`Cannot insert no record into table "${relation.label}": give at least one`);
  }
  const used = columns.map((_, i) => i).filter((i) => rows.some((row) => row[i] !== undefined));
  if (used.length) return writeColumns(w, used.map((i) => columns[i]!)) + writeCells(w, layout, rows, used);
  if (rows.length === 1 && w.dialect.id !== "mysql") return " default values";
  return `${writeColumns(w, [relation.columns[0]!])} values ${rows.map(() => `(${writeDefault(w)})`).join(", ")}`;
}

function writeDefault({ dialect }: Writer): string {
  if (!dialect.lacksDefaultKeyword) return "default";
  throw unsupported(dialect, "records with different keys, or none, in one insert", "db.execute splits it for you");
}

/** Writes the cells in the places `used`. A value from a record is named after its property. */
function writeCells(w: Writer, layout: Layout, rows: Rows, used: readonly number[]): string {
  const { columns, properties, form } = layout;
  const suffixes = properties.map((property, i) =>
    form === "set" || isShadowed(layout, rows, i) ? undefined : property && "." + property
  );
  let text = "";
  rows.forEach((row, r) => {
    const record = form === "records" ? `records[${r}]` : "row";
    const cells = writeList(w.parameters.values.length, used.length, ", ", (at) => {
      const i = used[at]!, suffix = suffixes[i];
      if (row[i] === undefined) return writeDefault(w);
      return writeStored(w, columns[i]!, row[i], suffix === undefined ? undefined : record + suffix);
    });
    text += (r ? "), (" : " values (") + cells;
  });
  return text + ")";
}

/** Whether an earlier column binds the same property as another value, so that the two cannot share its name. */
function isShadowed({ columns, properties }: Layout, rows: Rows, at: number): boolean {
  const { kind, toDatabase, convert } = columns[at]!._type;
  return properties.indexOf(properties[at]!) < at &&
    columns.some(({ _type: other }, i) =>
      i < at && properties[i] === properties[at] && !(rows[0]![i] instanceof Part) &&
      (other.toDatabase !== toDatabase || other.convert !== convert || (other.kind === "json") !== (kind === "json"))
    );
}

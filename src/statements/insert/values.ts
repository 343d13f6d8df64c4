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
  if (rows.length === 1 && !w.dialect.duplicateKey) return " default values";
  return `${writeColumns(w, [relation.columns[0]!])} values ${rows.map(() => `(${writeDefault(w)})`).join(", ")}`;
}

function writeDefault({ dialect }: Writer): string {
  if (!dialect.lacksDefaultKeyword) return "default";
  throw unsupported(dialect, "records with different keys, or none, in one insert", "db.execute splits it for you");
}

/** Writes the cells in the places `used`. Their names are made only for a strategy or a reader of `parameters`. */
function writeCells(w: Writer, layout: Layout, rows: Rows, used: readonly number[]): string {
  const { columns, properties, form } = layout, start = w.values.length, { spell } = w;
  const named = columns.map((_, i) => form !== "set" && !isShadowed(layout, rows, i));
  const nameOf = (r: number, i: number): string =>
    (form === "records" ? `records[${r}]` : "row") + (properties[i] && "." + properties[i]);
  /** How many values there were after each cell that has no name. */
  const ends: number[] = [];
  let text = "", r = 0;
  const writeCell = (at: number): string => {
    const i = used[at]!, cell = rows[r]![i], column = columns[i]!;
    if (cell === undefined) return writeDefault(w);
    if (named[i] && !(typeof cell === "object" && cell instanceof Part)) {
      w.named++;
      return writeStored(w, column, cell, spell ?? column._type.spell ? nameOf(r, i) : undefined);
    }
    const written = writeStored(w, column, cell);
    ends.push(w.values.length);
    return written;
  };
  for (; r < rows.length; r++) {
    text += (r ? "), (" : " values (") + writeList(w.values.length, used.length, ", ", writeCell);
  }
  w.names = () => {
    const names: string[] = [];
    let index = start, unnamed = 0;
    rows.forEach((row, r) => {
      for (const i of used.filter((i) => row[i] !== undefined)) {
        if (named[i] && !(row[i] instanceof Part)) names[index++] = nameOf(r, i);
        else index = ends[unnamed++]!;
      }
    });
    return names;
  };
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

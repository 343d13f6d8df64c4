import { InvalidSqlError, ResultError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import type { ValueKind } from "../core/value_type.ts";
import type { Driver, DriverResult } from "../drivers/driver.ts";
import { type ResultColumn, resultColumns } from "../statements/derived.ts";
import { nests } from "../statements/items.ts";
import type { SelectModel } from "../statements/select_model.ts";
import { DECODERS } from "./decoders.ts";
import { folderFor } from "./folding.ts";
import { objectMaker, type Row } from "./row_objects.ts";

/** Turns a driver's result into rows. */
export interface Reader {
  /** What to tell the driver of the columns. */
  readonly kinds: readonly ValueKind[] | undefined;
  /** Gives the rows. It takes the result over, and passes over any cells after its own. */
  read(result: DriverResult): Row[];
}

/** How many rows, from the first, already have a value of `kind` at `at`. Most columns need nothing more. */
function countReady(rows: unknown[][], at: number, kind: ValueKind, nullable: boolean): number {
  const text = kind === "text", integer = kind === "integer", real = kind === "real";
  let r = 0;
  for (; r < rows.length; r++) {
    const cell = rows[r]![at];
    const ready = text
      ? typeof cell === "string"
      : integer
      ? Number.isSafeInteger(cell)
      : real && Number.isFinite(cell);
    if (!ready && !(nullable && cell === null)) break;
  }
  return r;
}

/** Replaces the cells at `at` with values of the column's type. */
export function decodeColumn(rows: unknown[][], at: number, { output, like, nullable }: ResultColumn): void {
  const { kind, wanted, fromDatabase } = like._type, decode = DECODERS[kind];
  let advice: string | undefined, cause: unknown;
  try {
    for (let r = fromDatabase ? 0 : countReady(rows, at, kind, nullable); r < rows.length && !advice; r++) {
      const row = rows[r]!, cell = row[at];
      if (cell === null) {
        // Not every driver can tell JSON's null from SQL's.
        if (!nullable && kind !== "json") advice = "it is null, so declare it nullable()";
        continue;
      }
      const value = decode(cell);
      if (value === undefined) advice = `it is not ${wanted}, so declare the type that it has`;
      else row[at] = fromDatabase && value !== null ? fromDatabase(value) : value;
    }
  } catch (error) {
    [advice, cause] = ["its conversion failed, so see the cause", error];
  }
  if (advice) throw new ResultError(`Cannot read a value of ${output._label}: ${advice}`, { cause });
}

/** The column that a write returns for `output`. */
export function returned(output: Expression): ResultColumn {
  return { output, like: output, nullable: output._nullable };
}

/** The reader of rows that have one key for each of `columns`. */
export function flatReader(columns: readonly ResultColumn[]): Reader {
  const make = objectMaker(columns.map((column) => column.output._rowKey));
  return {
    kinds: columns.map((column) => column.like._type.kind),
    read({ rows }): Row[] {
      for (let at = 0; at < columns.length; at++) decodeColumn(rows, at, columns[at]!);
      return make(rows);
    },
  };
}

/** The reader of a select's rows. */
export function selectReader(model: SelectModel): Reader {
  const columns = resultColumns(model);
  if (!nests(model.items)) return flatReader(columns);
  const fold = folderFor(model, (rows, at, nullable) => decodeColumn(rows, at, { ...columns[at]!, nullable }), columns);
  return { kinds: columns.map((column) => column.like._type.kind), read: ({ rows }) => fold(rows) };
}

/** The reader of hand-written SQL, whose rows are keyed by the database's column names. */
export const RAW_READER: Reader = { kinds: undefined, read: ({ rows, columns }) => objectMaker(columns ?? [])(rows) };

/** Strings, quoted names and comments, where a backslash escapes in a string: always, or after an E. */
const MYSQL_TEXT = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|(?:--\s|#).*|\/\*[^]*?\*\//g;
const STANDARD_TEXT =
  /\be'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|(\$(?:[a-z_]\w*)?\$)[^]*?\1/gi;

/** Throws if `sql` holds a second statement, which some drivers would skip and others run. */
export function expectOneStatement(sql: string, dialect: Driver["dialect"]): void {
  if (!sql.includes(";")) return;
  const code = sql.replace(dialect === "mysql" ? MYSQL_TEXT : STANDARD_TEXT, " ")
    // The body of a trigger or a routine has semicolons of its own.
    .replace(/^\s*(create\b[^;]*?\b(trigger|procedure|function|event)|begin not atomic)\b[^]*\bend\b/i, " ");
  if (/;\s*[^\s;]/.test(code)) {
    throw new InvalidSqlError("Cannot run several statements at once: give each its own call");
  }
}

import type { DialectId } from "../core/dialect.ts";
import type { Expression } from "../core/expression.ts";
import type { ValueKind } from "../core/kinds/kind.ts";
import type { DriverResult } from "../drivers/driver.ts";
import { expandItems, type FlatItem, nests } from "../statements/items.ts";
import { isNested } from "../statements/nested/type.ts";
import { type ResultColumn, resultColumns } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { decodeColumn } from "./column_decoding.ts";
import { compiledReader, isTested, MANY_ROWS } from "./compiled_reader.ts";
import { folderFor } from "./folding.ts";
import { decodeNested } from "./nested.ts";
import { expectDistinct, makeObjects, type Row } from "./objects.ts";

/** Turns a driver's result into rows. */
export interface Reader {
  /** What to tell the driver of the columns. */
  readonly kinds: readonly ValueKind[] | undefined;
  /** Gives the rows. It takes the result over, and passes over any cells after its own. */
  read(result: DriverResult): Row[];
}

/** The column that a write returns for `output`. */
export function returned(output: Expression): ResultColumn {
  return { output, like: output, nullable: output._nullable };
}

/** Replaces the cells at `at` with values, or for a nested select with objects. */
function decode(rows: unknown[][], at: number, column: ResultColumn, dialect?: DialectId): void {
  const type = column.like._type;
  if (!isNested(type)) return decodeColumn(rows, at, column, dialect);
  decodeNested(
    rows,
    at,
    column,
    (inner) => new FlatReader(type.columns, dialect).read({ rows: inner, rowCount: inner.length }),
  );
}

/** Reads rows that have one key for each column. */
class FlatReader implements Reader {
  readonly kinds: ValueKind[] = [];
  readonly #keys: string[] = [];
  readonly #columns: readonly ResultColumn[];
  readonly #dialect: DialectId | undefined;

  constructor(columns: readonly ResultColumn[], dialect?: DialectId) {
    this.#dialect = dialect;
    this.#columns = columns;
    for (const { output, like } of columns) {
      this.kinds.push(like._type.kind);
      this.#keys.push(output._rowKey);
    }
    expectDistinct(this.#keys);
  }

  read({ rows }: DriverResult): Row[] {
    const columns = this.#columns, dialect = this.#dialect;
    if (rows.length < MANY_ROWS) {
      for (let at = 0; at < columns.length; at++) decode(rows, at, columns[at]!, dialect);
      return makeObjects(this.#keys, rows);
    }
    const read = compiledReader(columns);
    columns.forEach((column, at) => isTested(column) || decode(rows, at, column, dialect));
    const ready = read(rows);
    if (ready) return ready;
    columns.forEach((column, at) => isTested(column) && decode(rows, at, column, dialect));
    return read(rows) ?? makeObjects(this.#keys, rows);
  }
}

/** The reader of what a write returns. */
export function returningReader(items: readonly FlatItem[], dialect?: DialectId): Reader {
  return new FlatReader(expandItems(items).map(returned), dialect);
}

/** The reader of a select's rows. */
export function selectReader(model: SelectModel, dialect?: DialectId): Reader {
  const columns = resultColumns(model);
  if (!nests(model.items)) return new FlatReader(columns, dialect);
  const fold = folderFor(
    model,
    (rows, at, nullable) => decode(rows, at, { ...columns[at]!, nullable }, dialect),
    columns,
  );
  return { kinds: columns.map((column) => column.like._type.kind), read: ({ rows }) => fold(rows) };
}

/** The reader of hand-written SQL, whose rows are keyed by the database's column names. */
export const RAW_READER: Reader = {
  kinds: undefined,
  read: ({ rows, columns }) => makeObjects(expectDistinct(columns ?? []), rows),
};

import { InvalidSqlError } from "../../core/errors.ts";
import { hash } from "../../core/hash.ts";
import type { ValueType } from "../../core/kinds/kind.ts";
import { TEXT } from "../../core/kinds/text.ts";
import { Computed } from "../../expressions/computed.ts";
import type { ResultColumn } from "../select/derived.ts";

/** The type of a nested select's cell, which travels as the text of an {@link Envelope}. */
export interface NestedType extends ValueType {
  /** The columns of each row. */
  readonly columns: readonly ResultColumn[];
  /** It is a collection, and not an association. */
  readonly many: boolean;
  /** Stands for the keys and kinds of `columns`. */
  readonly shape: string;
}

/** What the database makes of a nested select's rows. */
export interface Envelope {
  /** That of its type. A union or a `coalesce` could bring rows that another select's type would misread. */
  readonly shape: string;
  /** The cells of each row, of which over {@link MOST_CELLS} come in arrays of that many. */
  readonly rows: unknown[][] | null;
  /** From MySQL, which cuts a long text short with only a warning: how many rows there should be. */
  readonly count?: number;
  /** From SQLite: each cell is a SQL literal, but that text has only its opening quote and no escapes. */
  readonly literals?: number;
}

/** How many arguments a function takes on every database. */
export const MOST_CELLS = 100;

/** Whether `type` is that of a nested select. */
export function isNested(type: ValueType): type is NestedType {
  return "shape" in type;
}

/** In SQL a nested select is an envelope, which no condition, function or column could make sense of. */
function refuseUse(label: string): never {
  throw new InvalidSqlError(
    `Cannot use ${label} here: a nested select can only be selected, so use exists or subQuery`,
  );
}

/** The type of a nested select that has these columns. */
export function nestedType(columns: readonly ResultColumn[], many: boolean): NestedType {
  const described = columns.map(({ output, like: { _type: type } }) => [
    output._rowKey,
    isNested(type) ? type.shape : type.kind,
  ]);
  const wanted = "no value: the rows of a nested select cannot be compared";
  return {
    ...TEXT,
    kind: "json",
    wanted,
    accepts: () => false,
    refuseUse,
    columns,
    many,
    shape: hash(JSON.stringify([many, described])),
  };
}

/** The text of a JSON array of `cells`, which `array` makes of at most {@link MOST_CELLS} items. */
export function rowOfCells(cells: readonly string[], array: (items: readonly string[]) => string): string {
  if (cells.length <= MOST_CELLS) return array(cells);
  const groups = Array.from({ length: Math.ceil(cells.length / MOST_CELLS) }, (_, at) => at * MOST_CELLS);
  return array(groups.map((start) => array(cells.slice(start, start + MOST_CELLS))));
}

/** An expression that is a nested select itself, and so is never null unless the server has given up on it. */
export class NestedSelect extends Computed {}

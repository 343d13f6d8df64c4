/**
 * PostgreSQL spends most of a large insert on parsing and planning its parameters. With one array for each column there
 * are few, and the server reads each item with the function that would have read it as a parameter:
 *
 *     insert into "pet" ("name") values (unnest(coalesce($1, array[(null::"pet")."name"])))
 *
 * `coalesce` gives the array the column's own type. A cast would need to know that, and would cut long text silently.
 *
 * @module
 */

import type { QueryError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { Part } from "../../core/part.ts";
import { TEXT } from "../../core/value_type.ts";
import type { Writer } from "../../core/writer.ts";
import { Computed, ofType } from "../../expressions/computed.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Session } from "../../sessions/session.ts";
import { writeStored } from "../../statements/assignments.ts";
import { writerFor } from "../../strategies/strategy.ts";
import { serverCodeOf } from "../plan.ts";
import type { Cells } from "../splitting.ts";
import type { AnyInsert } from "./types.ts";

/** With fewer rows, the gain is too small to pay for the savepoint that this form needs inside a transaction. */
const FEWEST_ROWS = 200;

/** The most values in the arrays of one statement. */
export const MOST_ITEMS = 200_000;

/** A first placeholder, which is either bare or is text that is then cast. */
const PLACEHOLDER = /^\$1(?:::text((?:::\w+)+))?$/;

/** Drivers send bytes, and values of no stated kind, each in their own way. `unnest` would flatten an array of arrays. */
function fitsInArray({ _type: { kind, item } }: SqlColumn): boolean {
  return kind !== "blob" && kind !== "any" && !item;
}

/** Whether `model` is large enough to gain, and each of its columns has a plain value in every row or in none. */
export function suitsColumnArrays(session: Session, { form, rows, columns }: AnyInsert): boolean {
  if (session.setup.driver.dialect !== "postgres" || form === "batch" || rows.length < FEWEST_ROWS) return false;
  const isValue = (cell: unknown): boolean => typeof cell === "object" ? !(cell instanceof Part) : cell !== undefined;
  const suits = (column: SqlColumn, at: number): boolean =>
    rows[0]![at] === undefined
      ? rows.every((row) => row[at] === undefined)
      : fitsInArray(column) && rows.every((row) => isValue(row[at]));
  return rows[0]!.some(isValue) && columns.every(suits);
}

/** The values of one column as they would have been bound, and the one placeholder that all of them would have had. */
interface BoundColumn {
  readonly items: string[];
  placeholder?: string;
}

/**
 * Gives the one row of arrays that stands for `rows`, after the checks and conversions of the plain form. It gives
 * `undefined` if a value turns out to need a placeholder of its own.
 */
export function asColumnArrays(session: Session, model: AnyInsert, rows: readonly Cells[]): Cells | undefined {
  const scratch = writerFor(session.setup.strategy, model.settings, "run"), { columns } = model;
  const bound = rows[0]!.map((cell): BoundColumn | undefined => cell === undefined ? undefined : { items: [] });
  // Row by row, so that of several bad values the same one is reported.
  for (const row of rows) {
    for (let at = 0; at < row.length; at++) {
      const column = bound[at];
      if (!column) continue;
      const placeholder = writeStored(scratch, columns[at]!, row[at]),
        item = arrayItem(scratch.parameters.values.pop());
      if (item === undefined || placeholder !== (column.placeholder ??= placeholder)) return undefined;
      column.items.push(item);
    }
  }
  if (bound.some((column) => column && !PLACEHOLDER.test(column.placeholder!))) return undefined;
  return bound.map((column, at) => column && unnested(model, columns[at]!, column));
}

/** `value` as an item of an array literal, unless drivers would each send it in their own way. */
function arrayItem(value: unknown): string | undefined {
  if (typeof value === "string") return /["\\]/.test(value) ? `"${value.replace(/["\\]/g, "\\$&")}"` : `"${value}"`;
  return typeof value !== "object" || value === null ? `${value}` : undefined;
}

function unnested(model: AnyInsert, column: SqlColumn, { items, placeholder }: BoundColumn): Expression {
  const literal = `{${items.join(",")}}`, casts = PLACEHOLDER.exec(placeholder!)![1];
  return new Computed("unnest", [], ofType(TEXT), true, (w: Writer): string => {
    // The array may hold times, which a statement that was prepared for a column's earlier type would misread.
    w.output.needsFreshPlan = true;
    const array = w.parameters.add(literal, "value");
    if (casts) return `unnest(${array}::text[])${casts}`;
    const table = model._relation.enter(w, undefined, 0).name;
    return `unnest(coalesce(${array}, array[(null::${table}).${column._bare(w)}]))`;
  });
}

/**
 * Whether the server may have refused the arrays and not the rows. It does so where a column's real type is itself an
 * array or a `box`, where the table is named as a built-in type is, and where an upsert that would have been split
 * holds a key twice.
 */
export function mayBeAboutArrays(session: Session, error: QueryError): boolean {
  return /^(0A|21|22|42)/.test(serverCodeOf(session, error));
}

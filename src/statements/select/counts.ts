import type { Expression } from "../../core/expression.ts";
import type { Aggregate } from "../../expressions/aggregated.ts";
import { count, countDistinct } from "../../expressions/aggregates.ts";
import type { Table } from "../../schema/table_types.ts";
import { type Select, type SelectOf, startSelect } from "./select.ts";
import type { Selected } from "./types.ts";

/** A count statement: a select of one number, which `db.count` gives bare. */
export type Count = SelectOf<[Aggregate<number, "count">]>;

/** Counts the rows of a table or a select. */
export function countFrom(source: Table | Selected, alias?: string): Count {
  return (startSelect([count()], "_counts") as Select).from(source as Table, alias) as Count;
}

/** Counts the rows in which `column` is not null. `from` comes next. */
export function countColumn(column: Expression): Count {
  return startSelect([count(column)], "_counts");
}

/** Counts the different values of `column`. `from` comes next. */
export function countDistinctColumn(column: Expression): Count {
  return startSelect([countDistinct(column)._with("name", "count")], "_counts");
}

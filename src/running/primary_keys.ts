import { isEqualTo } from "../conditions/comparisons.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { Part, unfit } from "../core/part.ts";
import { joinAll } from "../criteria/group.ts";
import { compare, type CriterionModel } from "../criteria/predicate.ts";
import type { SqlColumn } from "../schema/column.ts";
import { primaryKeyOf, type Relation } from "../schema/relation.ts";

/** The columns of the primary key, which `relation` must have. */
export function expectPrimaryKey(relation: Relation): SqlColumn[] {
  const columns = primaryKeyOf(relation);
  if (columns.length) return columns;
  throw new InvalidSqlError(`Table "${relation.label}" has no primary key: declare its primaryKey()`);
}

/** The criterion for the row whose primary key has the value that `partOf` gives for each of its columns. */
export function byKeyParts(relation: Relation, partOf: (column: SqlColumn) => unknown): CriterionModel {
  const tests = expectPrimaryKey(relation).map((column) => {
    const value = partOf(column);
    // The table's `id`, given in place of a row's, would match every row.
    if (value instanceof Part) throw unfit(column._label, "a value", value);
    return compare(column, isEqualTo(value as never));
  });
  return tests.length > 1 ? joinAll("and", tests) : tests[0]!;
}

/** The criterion for the row with this primary key: a value or, when it has several columns, an object of them. */
export function byKey(relation: Relation, key: unknown): CriterionModel {
  if (expectPrimaryKey(relation).length === 1) return byKeyParts(relation, () => key);
  if (typeof key !== "object" || !key) {
    throw unfit(`the key of table "${relation.label}"`, "an object of its parts", key);
  }
  return byKeyParts(relation, (column) => (key as Record<string, unknown>)[column.key]);
}

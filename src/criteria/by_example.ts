import { isEqualTo } from "../conditions/comparisons.ts";
import { BaseCondition, type Condition } from "../conditions/condition.ts";
import { isNull } from "../conditions/nulls.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { unfit } from "../core/part.ts";
import type { Typed } from "../core/tags.ts";
import { keysOf, positionOf, relationOf } from "../schema/relation.ts";
import type { ColumnKey, Table } from "../schema/table_types.ts";
import { joinAll } from "./group.ts";
import { compare, type Criterion } from "./predicate.ts";

/** For some of a table's keys: a value to equal, `null`, or a condition. */
export type Example<T extends Table> = {
  readonly [Key in ColumnKey<T>]?: T[Key] extends Typed<infer V> ? V | null | Condition<V> : never;
};

/**
 * Matches the rows that are like any of `examples`. An `undefined` entry, an unknown key, an empty example and no
 * example are errors, since each would otherwise widen the match.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { byExample, countFrom, integer, isLessThan, jdbcStrategy, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { name: text(), age: integer().nullable() });
 * const like = byExample(pet, { name: "Rex", age: null }, { age: isLessThan(2) });
 * assertEquals(
 *   countFrom(pet).where(like).render(jdbcStrategy).sql,
 *   "select count(*) from pet where (name = ? and age is null) or age < ?",
 * );
 * ```
 */
export function byExample<T extends Table>(table: T, ...examples: NoInfer<Example<T>>[]): Criterion {
  const relation = relationOf(table);
  const empty = (): Error =>
    new InvalidSqlError(`Cannot match table "${relation.label}" by an empty example: give at least one key`);
  if (!examples.length) throw empty();
  return joinAll(
    "or",
    examples.map((example) => {
      if (typeof example !== "object" || !example) throw unfit("an example", "an object", example);
      const members = keysOf(relation, example).map((key) => {
        const column = relation.columns[positionOf(relation, key)]!, entry: unknown = example[key as never];
        const condition = entry instanceof BaseCondition ? entry : entry === null ? isNull() : isEqualTo(entry);
        return compare(column, condition);
      });
      if (!members.length) throw empty();
      return joinAll("and", members);
    }),
  );
}

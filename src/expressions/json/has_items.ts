import { type Absent, type Condition, present, type Rule } from "../../conditions/condition.ts";
import { listOf } from "../../conditions/lists.ts";
import type { PerDialect } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { convertedAs, type Expression } from "../../core/expression.ts";
import { Part, unfit } from "../../core/part.ts";
import type { Literal } from "../../core/tags.ts";
import { NOT_STANDARD, type Refusal, templateFor } from "../../core/template.ts";
import type { OperandType } from "../arithmetic.ts";
import { bound, BoundValue, operand } from "../computed.ts";
import { type Place, writeFormula } from "../formula.ts";
import { type ItemTests, testOnMysql, testOnPostgres, testOnSqlite, type Wanted } from "./item_tests.ts";

/** A condition on the items of an array, from a list of values or expressions `V`. */
export interface ItemsCondition<V, Drops = never> extends Condition<OperandType<V>[], never> {
  /** Keeps the items that pass the type guard. If none is left, the condition drops. */
  filter<Narrow extends V>(test: (item: V) => item is Narrow): ItemsCondition<Narrow, Drops>;
  /** Keeps the items that pass `test`. If none is left, the condition drops. */
  filter(test: (item: V) => unknown): ItemsCondition<V, Drops>;
  /** Changes each item. */
  map<U extends Literal>(change: (item: V) => U): ItemsCondition<Exclude<U, Drops>, Drops>;
  /** Calls `callback` at render if the list is empty, before anything else is done about that. It may throw. */
  onEmpty(callback: () => void): ItemsCondition<V, Drops>;
}

/** Makes a condition on the items of an array, from items or from one array or `Set` of them. */
export interface ItemsMaker<Drops = never> {
  <V extends Literal = never>(list: readonly V[] | ReadonlySet<V> | Drops): ItemsCondition<Exclude<V, Drops>, Drops>;
  <Values extends Literal[]>(...items: Values): ItemsCondition<Exclude<Values[number], Drops>, Drops>;
}

const TESTS: PerDialect<ItemTests | Refusal> = {
  standard: NOT_STANDARD,
  postgres: testOnPostgres,
  mysql: testOnMysql,
  sqlite: testOnSqlite,
};

/** Sorts `items` into plain ones, which are bound as one value however many they are, and expressions. */
function wantedOf(name: string, subject: Expression, all: boolean, items: readonly unknown[]): Wanted {
  const { _type: type, _column } = subject;
  if (type.kind !== "json") {
    throw new InvalidSqlError(`Cannot apply ${name} to ${subject._label}: declare it as array(…) or json()`);
  }
  const plain = items.filter((item) => !(present(subject, item) instanceof Part));
  const compound = !type.item && plain.find((item) => typeof item === "object");
  if (compound) throw unfit(`an item of ${subject._label}`, "a string, a number or a boolean", compound);
  // The user's conversions of a whole array are not for a list of some of its items.
  const listLike = { _type: { ...type, toDatabase: undefined, convert: undefined }, _column };
  const expressions = items.filter((item) => item instanceof Part).map((item) => operand(name, item));
  return {
    subject,
    all,
    list: plain.length ? new BoundValue(plain, listLike, "compared") : undefined,
    expressions: expressions.map((each) => type.item ? convertedAs(bound(null, { _type: type.item }), each) : each),
  };
}

function itemsMaker<Maker>(all: boolean, whenPresent: boolean): Maker {
  const name = all ? "hasAll" : "hasAny";
  const rule: Rule<unknown[]> = {
    operator: all ? "has all" : "has any",
    whenPresent,
    holdsWhenEmpty: all,
    write(w, subject, items): string {
      const wanted = wantedOf(name, subject, all, items), testsOf = templateFor(w, name, TESTS);
      const formula = (place: Place): string => `(${testsOf(w, place, wanted).join(all ? " and " : " or ")})`;
      return writeFormula(w, formula);
    },
  };
  return ((...given: unknown[]) => listOf(rule, given)) as Maker;
}

/**
 * True for an `array` column, or a JSON array, that has every one of the items. A null column matches neither it nor
 * its `not`. An empty list is an error, unless a `filter` emptied it or `emptyList` is set.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { array, countFrom, hasAll, postgresStrategy, table, text } from "@dynamic-sql/core";
 *
 * const post = table("post", { tags: array(text()) });
 * const { sql, values } = countFrom(post).where(post.tags, hasAll("sea", "salt")).render(postgresStrategy);
 * assertEquals([sql, values], ['select count(*) from "post" where ("post"."tags" @> $1)', ['{"sea","salt"}']]);
 * ```
 */
export const hasAll: ItemsMaker = /* @__PURE__ */ itemsMaker(true, false);
/** True for an `array` column, or a JSON array, that has at least one of the items. */
export const hasAny: ItemsMaker = /* @__PURE__ */ itemsMaker(false, false);
/** `hasAll` without the absent items, dropped when the list is absent or empty. */
export const hasAllWhenPresent: ItemsMaker<Absent> = /* @__PURE__ */ itemsMaker(true, true);
/** `hasAny` without the absent items, dropped when the list is absent or empty. */
export const hasAnyWhenPresent: ItemsMaker<Absent> = /* @__PURE__ */ itemsMaker(false, true);

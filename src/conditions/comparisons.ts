import type { ComparedDecimal, TakesNumbers } from "../core/decimal_types.ts";
import type { Expression } from "../core/expression.ts";
import type { ComparisonOperator } from "../core/kinds/kind.ts";
import type { OnlyColumn, Query } from "../core/query.ts";
import type { Base, ItemByItem, Literal } from "../core/tags.ts";
import { type Absent, type Condition, onOne, present, type Rule, type ValueCondition } from "./condition.ts";
import { writeComparison } from "./operators.ts";

/** Makes a comparison with a value, an expression or a select of one column. */
export interface Comparer {
  <T>(other: Expression<T> & TakesNumbers): Condition<never, ComparedDecimal>;
  <T>(other: Expression<T>): Condition<never, Base<NonNullable<T>>>;
  <Row>(select: Query<Row>): Condition<never, Base<OnlyColumn<Row>>>;
  <V extends Literal>(value: ItemByItem<V>): ValueCondition<V>;
}

/** Makes a comparison that drops when what it compares with is `null` or `undefined`. */
export interface OptionalComparer {
  <V extends Literal>(
    value: V & ([Extract<V, Expression | Query>] extends [never] ? unknown : never),
  ): ValueCondition<NonNullable<V>, Absent>;
  <T>(other: Expression<T> & TakesNumbers | Absent): Condition<never, ComparedDecimal>;
  <T>(other: Expression<T> | Absent): Condition<never, Base<NonNullable<T>>>;
  <Row>(select: Query<Row> | Absent): Condition<never, Base<OnlyColumn<Row>>>;
  <V extends Literal>(value: V): ValueCondition<NonNullable<V>, Absent>;
}

function comparer<Maker>(operator: ComparisonOperator, whenPresent = false): Maker {
  const rule: Rule = {
    operator,
    whenPresent,
    write: (w, subject, value) => writeComparison(w, subject, operator, present(subject, value)),
  };
  return ((value: unknown) => onOne(rule, value)) as Maker;
}

/**
 * `=`. An absent value is an error: use `isNull` or `isEqualToWhenPresent`.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, isEqualTo, isNotBlank, jdbcStrategy, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { name: text() });
 * const named = isEqualTo(" Rex ").filter(isNotBlank).map((name) => name.trim());
 * const { sql, values } = countFrom(pet).where(pet.name, named).render(jdbcStrategy);
 * assertEquals([sql, values], ["select count(*) from pet where name = ?", ["Rex"]]);
 * ```
 */
export const isEqualTo: Comparer = /* @__PURE__ */ comparer("=");
/** `<>`. */
export const isNotEqualTo: Comparer = /* @__PURE__ */ comparer("<>");
/** `>`. */
export const isGreaterThan: Comparer = /* @__PURE__ */ comparer(">");
/** `>=`. */
export const isGreaterThanOrEqualTo: Comparer = /* @__PURE__ */ comparer(">=");
/** `<`. */
export const isLessThan: Comparer = /* @__PURE__ */ comparer("<");
/** `<=`. */
export const isLessThanOrEqualTo: Comparer = /* @__PURE__ */ comparer("<=");

/** `=`, dropped when the value is `null` or `undefined`. */
export const isEqualToWhenPresent: OptionalComparer = /* @__PURE__ */ comparer("=", true);
/** `<>`, dropped when the value is absent. */
export const isNotEqualToWhenPresent: OptionalComparer = /* @__PURE__ */ comparer("<>", true);
/** `>`, dropped when the value is absent. */
export const isGreaterThanWhenPresent: OptionalComparer = /* @__PURE__ */ comparer(">", true);
/** `>=`, dropped when the value is absent. */
export const isGreaterThanOrEqualToWhenPresent: OptionalComparer = /* @__PURE__ */ comparer(">=", true);
/** `<`, dropped when the value is absent. */
export const isLessThanWhenPresent: OptionalComparer = /* @__PURE__ */ comparer("<", true);
/** `<=`, dropped when the value is absent. */
export const isLessThanOrEqualToWhenPresent: OptionalComparer = /* @__PURE__ */ comparer("<=", true);

/** `= true`, bound, so that a column's type handler applies. */
export function isTrue(): ValueCondition<boolean> {
  return isEqualTo<boolean>(true);
}

/** `= false`, bound, so that a column's type handler applies. */
export function isFalse(): ValueCondition<boolean> {
  return isEqualTo<boolean>(false);
}

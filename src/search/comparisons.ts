/** The criterion of each operator. */
import {
  isEqualTo,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isLessThan,
  isLessThanOrEqualTo,
  isNotEqualTo,
} from "../conditions/comparisons.ts";
import type { Condition } from "../conditions/condition.ts";
import { containing, endingWith, startingWith } from "../conditions/helpers.ts";
import { isIn, isNotIn } from "../conditions/lists.ts";
import { isNotNull, isNull } from "../conditions/nulls.ts";
import { isLikeCaseInsensitive } from "../conditions/patterns.ts";
import type { Expression } from "../core/expression.ts";
import { allOf, anyOf, group } from "../criteria/logic.ts";
import type { Criterion } from "../criteria/predicate.ts";
import { sql } from "../expressions/fragment.ts";
import { hasAll, hasAny } from "../expressions/json/has_items.ts";
import type { Operator, OrderingOperator } from "./operators.ts";
import { WholeDay } from "./times.ts";

const COMPARISONS = { gt: isGreaterThan, gte: isGreaterThanOrEqualTo, lt: isLessThan, lte: isLessThanOrEqualTo };
const PATTERNS = { contains: containing, startsWith: startingWith, endsWith: endingWith };

/** The values were checked against the expression as they were read, which the compiler cannot know. */
function test(expression: Expression, condition: unknown): Criterion {
  return group(expression, condition as Condition<never, never>);
}

function noRow(): Criterion {
  return group(sql`1 = 0`);
}

function compareWithDay(expression: Expression, operator: OrderingOperator, { start, end }: WholeDay): Criterion {
  switch (operator) {
    case "gte":
      return test(expression, isGreaterThanOrEqualTo(start));
    case "lt":
      return test(expression, isLessThan(start));
    case "gt":
      return end ? test(expression, isGreaterThanOrEqualTo(end)) : noRow();
    case "lte":
      return test(expression, end ? isLessThan(end) : isNotNull());
  }
}

function partition({ _type }: Expression, values: readonly unknown[]): { days: WholeDay[]; exact: unknown[] } {
  const days = values.filter((value) => value instanceof WholeDay);
  const exact = values.filter((value) => !(value instanceof WholeDay));
  if (!_type.isUuid || _type.toDatabase) return { days, exact };
  // A uuid in capitals is the same uuid, but a database that stores it as text would not find the usual spelling.
  return { days, exact: [...new Set(exact.flatMap((uuid) => [uuid, `${uuid}`.toLowerCase()]))] };
}

function isAmong(expression: Expression, values: readonly unknown[]): Criterion {
  const { days, exact } = partition(expression, values);
  const ways = days.map((day) => allOf(compareWithDay(expression, "gte", day), compareWithDay(expression, "lte", day)));
  if (exact.length) ways.push(test(expression, exact.length > 1 ? isIn(exact) : isEqualTo(exact[0])));
  return ways.length ? anyOf(...ways) : noRow();
}

/** Every row that {@link isAmong} leaves out. Even a column that is declared not null is null past an outer join. */
function isNotAmong(expression: Expression, values: readonly unknown[]): Criterion {
  const { days, exact } = partition(expression, values);
  const tests = days.map((day) => anyOf(compareWithDay(expression, "lt", day), compareWithDay(expression, "gt", day)));
  if (exact.length) tests.push(test(expression, exact.length > 1 ? isNotIn(exact) : isNotEqualTo(exact[0])));
  return anyOf(allOf(...tests), test(expression, isNull()));
}

/** The criterion that `operator` and its values put on `expression`. It never drops. */
export function comparison(expression: Expression, operator: Operator, values: readonly unknown[]): Criterion {
  const [value] = values;
  switch (operator) {
    case "eq":
    case "in":
      return isAmong(expression, values);
    case "ne":
    case "notIn":
      return isNotAmong(expression, values);
    case "isNull":
      return test(expression, value ? isNull() : isNotNull());
    case "gt":
    case "gte":
    case "lt":
    case "lte":
      return value instanceof WholeDay
        ? compareWithDay(expression, operator, value)
        : test(expression, COMPARISONS[operator](value));
    case "contains":
    case "startsWith":
    case "endsWith":
      return test(expression, isLikeCaseInsensitive(PATTERNS[operator](value as string)));
    case "hasAll":
      return test(expression, hasAll(values));
    case "hasAny":
      return values.length ? test(expression, hasAny(values)) : noRow();
  }
}

import type { OtherNumbers, Subject } from "../core/decimal_types.ts";
import { BaseCondition, type Condition } from "../conditions/condition.ts";
import type { NullCondition } from "../conditions/nulls.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { Expression } from "../core/expression.ts";
import { misplaced } from "../core/part.ts";
import type { Base } from "../core/tags.ts";
import { groupOf } from "./group.ts";
import {
  type BooleanFragment,
  compare,
  type Criterion,
  type CriterionModel,
  isCriterion,
  isMember,
  type Member,
} from "./predicate.ts";

/** The condition that fits an expression of type `T`. */
export type ConditionFor<T> = Condition<NoInfer<T>, NoInfer<Base<T> | OtherNumbers<T>>>;

/**
 * A function that takes a criterion, or an expression and a condition, and then any `and(…)` and `or(…)`.
 *
 * Of up to three overloads that fail, the compiler prints all; of four, only the last. So here and in the builders there
 * are four, and the last is the one that says how a condition does not fit. A test for null has its own, so that it
 * also takes a union of columns of different types.
 */
export interface TakesCriteria<Result> {
  <T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): Result;
  (criterion: Criterion, ...more: Member[]): Result;
  (expression: Expression, condition: NullCondition, ...more: Member[]): Result;
  <T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): Result;
}

/** The model of `value`, which must be a whole criterion. */
export function expectCriterion(value: unknown): CriterionModel {
  const criterion = value instanceof Expression ? (value as Partial<BooleanFragment>)._criterion?.() : value;
  if (isCriterion(criterion)) return criterion;
  if (isMember(value)) throw new InvalidSqlError("Cannot start with and(…) or or(…): use anyOf, allOf or group");
  throw misplaced("a criterion, or a column and a condition", value);
}

/** The criterion that one call's arguments form. With `spread`, they may all be `and(…)` and `or(…)`, or be none. */
export function parseCriteria(given: readonly unknown[], spread?: boolean): CriterionModel {
  const first = given[0], second = given[1];
  const pair = first instanceof Expression && second instanceof BaseCondition ? compare(first, second) : undefined;
  // Most calls end here, which lets a runtime do without the array.
  return pair && given.length < 3 ? pair : parseOthers(given, pair, spread);
}

function parseOthers(given: readonly unknown[], pair: CriterionModel | undefined, spread?: boolean): CriterionModel {
  const [first, second] = given;
  if (pair) return follow(pair, given, 2);
  if (spread && (!given.length || isMember(first))) return groupOf(given.map(expectMember));
  if (first instanceof Expression && !("_criterion" in first)) {
    throw misplaced(`a condition for ${first._label}`, second);
  }
  return follow(expectCriterion(first), given, 1);
}

function follow(criterion: CriterionModel, given: readonly unknown[], next: number): CriterionModel {
  return given.length > next
    ? groupOf([{ connector: "and", criterion }, ...given.slice(next).map(expectMember)])
    : criterion;
}

function expectMember(value: unknown): Member {
  if (isMember(value)) return value;
  throw misplaced("and(…) or or(…)", (value as Partial<Member> | undefined)?.criterion ?? value);
}

import type { Expression } from "../core/expression.ts";
import type { Base, Literal } from "../core/tags.ts";
import { BaseCondition, type Condition, onOne, present, type Rule, type ValueCondition } from "./condition.ts";
import { writeNullSafe } from "./operators.ts";

/** A test for null, which fits any column. */
export interface NullCondition extends Condition<never, never> {
  /** Drops the condition unless `test` passes. */
  filter(test: () => unknown): NullCondition;
}

/** Makes a comparison in which null is a value like any other. */
export interface NullSafeComparer {
  <T>(other: Expression<T>): Condition<never, Base<NonNullable<T>>>;
  <V extends Literal>(value: V): ValueCondition<V, never, null>;
}

class NullCheck extends BaseCondition {
  override get values(): readonly unknown[] {
    return [];
  }

  override filter(test: (value?: never) => unknown): BaseCondition {
    return super.filter(() => test());
  }
}

function nullTest(operator: string): () => NullCondition {
  const rule: Rule = { operator, write: (w, subject) => subject._operand(w) + " " + operator };
  return () => new NullCheck(rule, undefined);
}

function nullSafe(distinct: boolean): NullSafeComparer {
  const operator = distinct ? "is distinct from" : "is not distinct from";
  const write: Rule["write"] = (w, subject, value) =>
    writeNullSafe(w, subject, distinct, value === null ? null : present(subject, value));
  return (value: unknown) => onOne({ operator, write }, value) as never;
}

/** `is null`. */
export const isNull: () => NullCondition = /* @__PURE__ */ nullTest("is null");
/** `is not null`. */
export const isNotNull: () => NullCondition = /* @__PURE__ */ nullTest("is not null");
/** `<>`, but true when just one side is null and false when both are. */
export const isDistinctFrom: NullSafeComparer = /* @__PURE__ */ nullSafe(true);
/** `=`, but true when both sides are null and false when just one is. */
export const isNotDistinctFrom: NullSafeComparer = /* @__PURE__ */ nullSafe(false);

import { snapshot } from "../core/part.ts";
import type { Literal } from "../core/tags.ts";
import { type Absent, BaseCondition, type Condition, DROPPED, isPresent, type Rule } from "./condition.ts";
import { writeRange } from "./operators.ts";

/** A condition on the two ends of a range. */
export interface RangeCondition<V, Drops = never> extends Condition<V, never> {
  /** Drops the condition unless both ends pass the type guard. */
  filter<Narrow extends V>(test: (end: V) => end is Narrow): RangeCondition<Narrow, Drops>;
  /** Drops the condition unless both ends pass `test`. */
  filter(test: (end: V) => unknown): RangeCondition<V, Drops>;
  /** Drops the condition unless the pair passes `test`. */
  filterBoth(test: (low: V, high: V) => unknown): RangeCondition<V, Drops>;
  /** Changes both ends with one function, or each with its own. */
  map<Low extends Literal, High extends Literal = Low>(
    change: (end: V) => Low,
    changeHigh?: (end: V) => High,
  ): RangeCondition<Exclude<Low | NoInfer<High>, Drops>, Drops>;
}

/** Takes the low end of a range, and then with `and` the high one. */
export type RangeMaker<Drops = never> = <Low extends Literal>(low: Low) => {
  /** Gives the high end. */
  and<High extends Literal>(high: High): RangeCondition<Exclude<Low | High, Drops>, Drops>;
};

class Range extends BaseCondition {
  override get values(): readonly unknown[] {
    return this.dropped ? [] : this._operand as unknown[];
  }

  override filter(test: (end: unknown) => unknown): Range {
    return this.filterBoth((low, high) => test(low) && test(high));
  }

  filterBoth(test: (...ends: unknown[]) => unknown): Range {
    return this.dropped || test(...this.values) ? this : new Range(this._rule, DROPPED);
  }

  override map(change: (end: unknown) => unknown, changeHigh = change): Range {
    const [low, high] = this.values;
    return this.dropped ? this : onTwo(this._rule, change(low), changeHigh(high));
  }
}

function onTwo(rule: Rule<never>, low: unknown, high: unknown): Range {
  return new Range(rule, rule.whenPresent && !(isPresent(low) && isPresent(high)) ? DROPPED : snapshot([low, high]));
}

function range<Drops>(operator: string, whenPresent: boolean): RangeMaker<Drops> {
  const write: Rule<unknown[]>["write"] = (w, subject, ends) => writeRange(w, subject, operator, ends);
  const rule: Rule<unknown[]> = { operator, whenPresent, write };
  return (low) => {
    const kept = snapshot(low);
    return { and: (high) => onTwo(rule, kept, high) as never };
  };
}

/** `between`, with both ends included: `isBetween(1).and(5)`. */
export const isBetween: RangeMaker = /* @__PURE__ */ range("between", false);
/** `not between`. */
export const isNotBetween: RangeMaker = /* @__PURE__ */ range("not between", false);
/** `between`, dropped unless both ends are there. */
export const isBetweenWhenPresent: RangeMaker<Absent> = /* @__PURE__ */ range("between", true);
/** `not between`, dropped unless both ends are there. */
export const isNotBetweenWhenPresent: RangeMaker<Absent> = /* @__PURE__ */ range("not between", true);

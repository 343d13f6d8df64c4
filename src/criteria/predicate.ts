import type { Condition } from "../conditions/condition.ts";
import { quickConstructor } from "../core/construction.ts";
import type { Expression } from "../core/expression.ts";
import { Predicate } from "../core/part.ts";
import type { Writer } from "../core/writer.ts";

/** A criterion's text, with no parentheses of its own. */
export interface WrittenCriterion {
  readonly text: string;
  /** It has several members, and so needs parentheses among others. */
  readonly compound: boolean;
}

/** What every criterion in a model can do. */
export interface Writable {
  /** @internal Its text, or `undefined` if it drops. */
  _write(w: Writer): WrittenCriterion | undefined;
}

/** A criterion at run time. */
export abstract class BaseCriterion extends Predicate {
  get _description(): string {
    return "a criterion";
  }
}

/** The text of a criterion that needs no parentheses. */
export function single(text: string): WrittenCriterion {
  return { text, compound: false };
}

/** An expression and the condition on it. */
export interface Comparison extends Writable {
  /** Which sort of criterion it is. */
  readonly kind: "comparison";
  /** What is tested. */
  readonly expression: Expression;
  /** The test. */
  readonly condition: Condition;
}

/** Criteria joined by their connectors, with SQL's own precedence. */
export interface Group extends Writable {
  /** Which sort of criterion it is. */
  readonly kind: "group";
  /** The members. The first one's connector is not written. */
  readonly members: readonly Member[];
}

/** A criterion made of other parts. */
export interface Operation extends Writable {
  /** Which sort of criterion it is. */
  readonly kind: "not" | "firstOf" | "exists" | "not exists" | "sql";
  /** The criteria of `not` and `firstOf`, the select model of `exists`, or the fragment of `sql`. */
  readonly operands: readonly unknown[];
}

/** A criterion in a statement's model. Its `kind` says which. */
export type CriterionModel = Comparison | Group | Operation;

/** What `and(…)` and `or(…)` give: a criterion, and how it joins the one before it. */
export interface Member {
  /** How it joins the member before it. */
  readonly connector: "and" | "or";
  /** The criterion. */
  readonly criterion: CriterionModel;
}

/** A `sql` fragment that may stand as a criterion: one of type `boolean`, or of no stated type. */
export interface BooleanFragment {
  /** @internal */
  readonly _truth: boolean | null;
  /** @internal */
  _criterion(): Operation;
}

/** A reusable test of a row: what `not`, `group`, `allOf`, `anyOf`, `exists` and the like give, or a `sql` fragment. */
export type Criterion = CriterionModel | BooleanFragment;

/** Whether `value` is a criterion's model. */
export function isCriterion(value: unknown): value is CriterionModel {
  return value instanceof BaseCriterion;
}

/** Whether `value` is what `and(…)` or `or(…)` gave. */
export function isMember(value: unknown): value is Member {
  return isCriterion((value as Partial<Member> | undefined)?.criterion);
}

class Compared implements Comparison {
  declare readonly expression: Expression;
  declare readonly condition: Condition;

  constructor(expression: Expression, condition: Condition) {
    this.expression = expression;
    this.condition = condition;
  }

  get kind(): "comparison" {
    return "comparison";
  }

  _write(w: Writer): WrittenCriterion | undefined {
    const text = this.condition._write(w, this.expression);
    if (text) return single(text);
    (w.output.dropped ??= []).push(this.expression);
  }
}

const NewComparison = /* @__PURE__ */ quickConstructor(BaseCriterion, Compared);

class Operated extends BaseCriterion implements Operation {
  readonly kind: Operation["kind"];
  readonly operands: readonly unknown[];
  readonly _write: Operation["_write"];

  constructor(kind: Operation["kind"], operands: readonly unknown[], write: Operation["_write"]) {
    super();
    this.kind = kind;
    this.operands = operands;
    this._write = write;
  }
}

/** Makes the criterion that puts `condition` on `expression`. */
export function compare(expression: Expression, condition: Condition): Comparison {
  return new NewComparison(expression, condition);
}

/** Makes a criterion that `write` writes. */
export function operation(
  kind: Operation["kind"],
  operands: readonly unknown[],
  write: Operation["_write"],
): Operation {
  return new Operated(kind, operands, write);
}

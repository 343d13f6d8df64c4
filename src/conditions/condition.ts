import { InvalidValueError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import { Predicate, snapshot } from "../core/part.ts";
import type { Base, Literal } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";

/** What the conditions of one maker share. */
export interface Rule<Operand = unknown> {
  readonly operator: string;
  /** An absent value drops the condition. */
  readonly whenPresent?: boolean;
  /** For a list: whether it holds with no items. By default, one does whose operator starts with `not`. */
  readonly holdsWhenEmpty?: boolean;
  readonly write: (w: Writer, subject: Expression, operand: Operand) => string;
}

/** A test that fits a column of type `T`. It is a value: build it anywhere, and use it any number of times. */
export interface Condition<out T = unknown, out Compared = Base<T>> {
  /** @internal The values that it binds must be of the column's type. */
  readonly _value: T;
  /** @internal Patterns and expressions need only share the column's base type. */
  readonly _compared: Compared;
  /** Its operator in standard SQL, such as `"="` or `"not in"`. A case-insensitive one ends in `" ignoring case"`. */
  readonly operator: string;
  /** What the subject is compared with: values, an expression or a select. It is empty once dropped. */
  readonly values: readonly unknown[];
  /** Whether an absent value or a filter has dropped it. */
  readonly dropped: boolean;
  /** @internal Its text, or `""` if it drops. */
  _write(w: Writer, subject: Expression): string;
}

/** `null` and `undefined`. */
export type Absent = null | undefined;

/** The condition for values `V`, of which those in `Free` fit any column of their base type. */
export type Fitting<V, Free> = Condition<Exclude<V, Free>, Extract<Free, string>>;

/** The compiler prints this with a condition whose value `V` may be absent, when that fits no column. */
export type AdviceOn<V, Free = never> = [Extract<Exclude<V, Free>, Absent>] extends [never] ? never
  : "the value may be absent: use the WhenPresent twin of this condition, or isNull";

/** A condition on one value of type `V`. */
export interface ValueCondition<V, Drops = never, Free = never, _Advice = AdviceOn<V, Free>> extends Fitting<V, Free> {
  /** Drops the condition unless the value passes the type guard. */
  filter<Narrow extends V>(test: (value: V) => value is Narrow): ValueCondition<Narrow, Drops, Free>;
  /** Drops the condition unless the value passes `test`. */
  filter(test: (value: V) => unknown): ValueCondition<V, Drops, Free>;
  /** Changes the value. */
  map<U extends Literal>(change: (value: V) => U): ValueCondition<Exclude<U, Drops>, Drops, Free>;
}

/** What a condition holds in place of its operand once it has dropped. A list is empty instead. */
export const DROPPED: unique symbol = /* @__PURE__ */ Symbol();

/** A condition at run time. This class is on one value, and its subclasses are on none or several. */
export class BaseCondition extends Predicate implements Condition<never, never> {
  declare readonly _value: never;
  declare readonly _compared: never;
  declare readonly _rule: Rule<never>;
  declare readonly _operand: unknown;

  constructor(rule: Rule<never>, operand: unknown) {
    super();
    this._rule = rule;
    this._operand = operand;
  }

  get _description(): string {
    return `the condition "${this.operator}" with no column before it`;
  }

  get operator(): string {
    return this._rule.operator;
  }

  get values(): readonly unknown[] {
    return this.dropped ? [] : [this._operand];
  }

  get dropped(): boolean {
    return this._operand === DROPPED;
  }

  filter(test: (value: unknown) => unknown): BaseCondition {
    return this.dropped || test(this._operand) ? this : new BaseCondition(this._rule, DROPPED);
  }

  map(change: (value: unknown) => unknown): BaseCondition {
    return this.dropped ? this : onOne(this._rule, change(this._operand));
  }

  _write(w: Writer, subject: Expression): string {
    return this._operand === DROPPED ? "" : this._rule.write(w, subject, this._operand as never);
  }
}

/** Whether `value` is neither `null` nor `undefined`. */
export function isPresent<T>(value: T): value is NonNullable<T> {
  return value !== null && value !== undefined;
}

/** Makes a condition on one value. */
export function onOne(rule: Rule<never>, value: unknown): BaseCondition {
  return new BaseCondition(rule, rule.whenPresent && !isPresent(value) ? DROPPED : snapshot(value));
}

/** Returns `value`, unless it is absent: SQL would compare with it and match nothing. */
export function present(subject: Expression, value: unknown): unknown {
  if (isPresent(value)) return value;
  throw new InvalidValueError(`Cannot compare ${subject._label} with ${value}: use isNull, or a WhenPresent condition`);
}

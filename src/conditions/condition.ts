import { InvalidValueError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import { MARK, type Part, snapshot } from "../core/part.ts";
import { bindCompared, writeOperand } from "../core/query.ts";
import type { Base, Literal } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";

/** What the conditions of one maker share. */
export interface Rule {
  readonly operator: string;
  /** An absent value drops the condition. */
  readonly whenPresent?: boolean;
  readonly write: (w: Writer, subject: Expression, values: readonly unknown[]) => string;
}

/** A test that fits a column of type `T`. It is a value: build it anywhere, and use it any number of times. */
export interface Condition<out T = unknown, out Compared = Base<T>> {
  /** @internal The values that it binds must be of the column's type. */
  readonly _value: T;
  /** @internal Patterns and expressions need only share the column's base type. */
  readonly _compared: Compared;
  /** Its operator in standard SQL, such as `"="` or `"not in"`. A case-insensitive one ends in `" ignoring case"`. */
  readonly operator: string;
  /** What the subject is compared with: values, an expression or a select. */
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

/** A condition on one value of type `V`. */
export interface ValueCondition<V, Drops = never, Free = never> extends Fitting<V, Free> {
  /** Drops the condition unless the value passes the type guard. */
  filter<Narrow extends V>(test: (value: V) => value is Narrow): ValueCondition<Narrow, Drops, Free>;
  /** Drops the condition unless the value passes `test`. */
  filter(test: (value: V) => unknown): ValueCondition<V, Drops, Free>;
  /** Changes the value. */
  map<U extends Literal>(change: (value: V) => U): ValueCondition<Exclude<U, Drops>, Drops, Free>;
}

/** A condition at run time, on no value, one or two. Its maker's type says which of the methods apply. */
export class Test implements Condition<never, never> {
  declare readonly _value: never;
  declare readonly _compared: never;
  declare readonly _rule: Rule;
  declare readonly values: readonly unknown[];
  declare readonly dropped: boolean;

  constructor(rule: Rule, values: readonly unknown[], dropped: boolean) {
    this._rule = rule;
    this.values = values;
    this.dropped = dropped;
  }

  get _mark(): Part {
    return MARK;
  }

  get operator(): string {
    return this._rule.operator;
  }

  filter(test: (value?: unknown) => unknown): Test {
    return this.filterBoth((...values) => values.length ? values.every((value) => test(value)) : test());
  }

  filterBoth(test: (...values: unknown[]) => unknown): Test {
    return this.dropped || test(...this.values) ? this : new Test(this._rule, [], true);
  }

  map(first: (value: unknown) => unknown, second = first): Test {
    if (this.dropped) return this;
    const { _rule, values } = this;
    return values.length > 1 ? onTwo(_rule, first(values[0]), second(values[1])) : onOne(_rule, first(values[0]));
  }

  _write(w: Writer, subject: Expression): string {
    return this.dropped ? "" : this._rule.write(w, subject, this.values);
  }
}

/** Whether `value` is neither `null` nor `undefined`. */
export function isPresent<T>(value: T): value is NonNullable<T> {
  return value !== null && value !== undefined;
}

/** Makes a condition on one value. */
export function onOne(rule: Rule, value: unknown): Test {
  return new Test(rule, [snapshot(value)], !!rule.whenPresent && !isPresent(value));
}

/** Makes a condition on the two ends of a range. */
export function onTwo(rule: Rule, low: unknown, high: unknown): Test {
  return new Test(rule, snapshot([low, high]), !!rule.whenPresent && !(isPresent(low) && isPresent(high)));
}

/** Returns `value`, unless it is absent: SQL would compare with it and match nothing. */
export function present(subject: Expression, value: unknown): unknown {
  if (isPresent(value)) return value;
  throw absent(subject, value);
}

function absent(subject: Expression, value: unknown): Error {
  return new InvalidValueError(
    `Cannot compare ${subject._label} with ${value}: use isNull, or a WhenPresent condition`,
  );
}

/** Writes an item of a list or an end of a range. */
export function writeOneOfSeveral(w: Writer, subject: Expression, operand: unknown): string {
  if (typeof operand === "object") return writeOperand(w, subject, operand);
  const placeholder = bindCompared(w, subject, operand), { amongSeveral } = w.dialect;
  return amongSeveral ? amongSeveral(placeholder, subject._type.kind, w.values.at(-1)) : placeholder;
}

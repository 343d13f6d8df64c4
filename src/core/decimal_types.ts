/** A decimal is read as a string, as text is. These types let the compiler tell the two apart where numbers are given. */

import type { Expression } from "./expression.ts";

/** Marks an expression as a decimal, which takes a number wherever it takes its text. */
export interface TakesNumbers {
  /** @internal */
  readonly _takes: string | number;
}

/** The mark of a decimal, for the result of a numeric function whose values are `T`. */
export type DecimalIf<T> = [T] extends [string] ? TakesNumbers : unknown;

/** The subject of a condition, from which the compiler takes `T` to be all that it can be compared with. */
export type Subject<T> = Expression<T> & {
  /** @internal */
  readonly _takes?: T;
};

/** What a decimal expression is compared as: a string, but one that a number may be compared with too. */
export type ComparedDecimal = string & TakesNumbers;

/** The other kinds of number that an expression of type `T` can be compared with. */
export type OtherNumbers<T> = T extends number | bigint ? number | bigint | ComparedDecimal : never;

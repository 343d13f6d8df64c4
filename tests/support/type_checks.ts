/** Assertions that the compiler decides. They hold when the file that makes them type-checks. */
import type { Expression, Select } from "../../mod.ts";

/** Whether two types are the same. It tells `any`, `unknown` and `never` apart, and sees optional and read-only keys. */
export type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false;

/** A type that waits to be compared. */
export interface Found<Actual> {
  /** Compiles only if the type is exactly `Wanted`. */
  is<Wanted>(this: Equal<Actual, Wanted> extends true ? unknown : { wanted: Wanted }): void;
}

/** What `typeChecks` hands to its program. */
export interface Probes {
  /** The type of a value, or the one given as a type argument. */
  typeOf<Actual>(...value: [Actual] | []): Found<Actual>;
  /** The type of a select's rows. */
  rowOf<Row>(select: Select<Row>): Found<Row>;
  /** The type of an expression's values, null aside. */
  heldBy<T>(expression: Expression<T>): Found<T>;
  /** A value of any type, for a program that is never run. */
  some<T>(): T;
}

/** Names a program for the compiler to judge. It is never run: it may be one that must not compile. */
export function typeChecks(_claim: string, _program: (probes: Probes) => unknown): void {}

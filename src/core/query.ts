import { convertedAs, Expression } from "./expression.ts";
import { misplaced, Part } from "./part.ts";
import type { IsUnion } from "./tags.ts";
import type { Writer } from "./writer.ts";

/** A built select, as the parts that hold one see it. Selects themselves are defined above those parts. */
export interface Subquery {
  /** Its text, without parentheses. */
  _write(w: Writer): string;
  /** Its text in parentheses, as a value or as the right side of IN. */
  _scalar(w: Writer): string;
  /** Whether it, or one of its arms, has a limit or an offset. */
  _isPaged(): boolean;
  /** What it selects, with `allColumns()` spelled out. */
  _outputs(): readonly Expression[];
}

/** A select or its model, whose rows are `Row`. */
export interface Query<out Row = unknown> {
  /** @internal */
  readonly _row: Row;
  /** @internal */
  _subquery(): Subquery;
}

/** What a select of several columns gives where one value is wanted, so that the compiler's message says why. */
export interface SelectOfOneColumn {
  /** @internal */
  readonly _oneColumn: never;
}

/** The type of the only column of `Row`. */
export type OnlyColumn<Row> = true extends IsUnion<keyof Row> ? SelectOfOneColumn : NonNullable<Row[keyof Row]>;

/** The model of `value` if it is a select. */
export function asSubquery(value: unknown): Subquery | undefined {
  return value instanceof Part ? (value as Partial<Query>)._subquery?.() : undefined;
}

/** The model of `value`, which must be a select. */
export function expectSubquery(value: unknown): Subquery {
  const subquery = asSubquery(value);
  if (!subquery) throw misplaced("a select", value);
  return subquery;
}

/** Writes what stands opposite `target`: an expression or a select in place, and a value bound as `target`'s. */
export function writeOperand(w: Writer, target: Expression, operand: unknown): string {
  if (typeof operand !== "object" || !(operand instanceof Part)) return bindCompared(w, target, operand);
  return operand instanceof Expression ? convertedAs(target, operand)._operand(w) : expectSubquery(operand)._scalar(w);
}

/** Binds a value that `target` is compared with. */
export function bindCompared(w: Writer, target: Expression, value: unknown): string {
  const placeholder = target._bind(w, value);
  if (typeof value !== "number" || (value | 0) === value) return placeholder;
  const wide = target._column === target && target._type.kind === "integer" && w.values.at(-1) === value;
  return placeholder + (wide && w.dialect.wideInteger || "");
}

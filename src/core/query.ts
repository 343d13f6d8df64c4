import { bind } from "./binding.ts";
import { convertedAs, Expression } from "./expression.ts";
import type { Use } from "./kinds/kind.ts";
import { misplaced, Part } from "./part.ts";
import type { IsUnion } from "./tags.ts";
import type { Declarable } from "./with.ts";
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
  /** Whether its FROM has a table that goes by `label`, to any depth. */
  _reads(label: string): boolean;
  /** The common table expressions that it declares, unless a statement around it has. */
  readonly _commonTables: readonly Declarable[];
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

/** A built insert, update or delete, as the parts that hold one see it. */
export interface WriteStatement {
  /** Its text. */
  _write(w: Writer): string;
  /** The common table expressions that it declares, unless a statement around it has. */
  readonly _commonTables: readonly Declarable[];
  /** What it returns, with `allColumns()` spelled out. */
  _outputs(): readonly Expression[];
}

/** The model of `value` if it is an insert, an update or a delete. */
export function asWrite(value: unknown): WriteStatement | undefined {
  const model = value instanceof Part ? (value as { build?(): object }).build?.() : undefined;
  return model && "returning" in model ? model as unknown as WriteStatement : undefined;
}

/** The model of `value`, which must be a select. */
export function expectSubquery(value: unknown): Subquery {
  const subquery = asSubquery(value);
  if (!subquery) throw misplaced("a select", value);
  return subquery;
}

/** Writes what stands opposite `target`: an expression or a select in place, and a value bound as `target`'s. */
export function writeOperand(w: Writer, target: Expression, operand: unknown, use: Use = "compared"): string {
  if (typeof operand !== "object" || !(operand instanceof Part)) return bind(w, target, operand, use);
  if (operand instanceof Expression) return convertedAs(target, operand)._operand(w);
  const select = asSubquery(operand);
  if (!select) throw misplaced(`a value, an expression or a select for ${target._label}`, operand);
  return select._scalar(w);
}

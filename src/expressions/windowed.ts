import { type Dialect, unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression, type SortKey } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import { isPlainObject } from "../core/part.ts";
import type { Writer } from "../core/writer.ts";
import { Computed, type Outcome } from "./computed.ts";
import { expectSortKey, writeSortKey } from "./sorting.ts";

/** One end of a window's frame. */
export type FrameBound = "current row" | `${"unbounded" | number} ${"preceding" | "following"}`;

/** The rows over which a window function is computed. */
export interface Window {
  /** Starts anew for each value of these. */
  readonly partitionBy?: Expression | readonly Expression[] | undefined;
  /** The order within a partition. */
  readonly orderBy?: SortKey | readonly SortKey[] | undefined;
  /** The frame as SQL spells it, such as `"rows between 2 preceding and current row"`. It is validated. */
  readonly frame?: `${"rows" | "range"} ${FrameBound | `between ${FrameBound} and ${FrameBound}`}` | undefined;
}

/** What a function asks of its window. */
export interface WindowRules {
  /** It looks at the whole partition, in order. A frame means nothing to it, and MariaDB refuses one. */
  readonly positional?: boolean;
  /** MariaDB refuses it without an order. */
  readonly needsOrder?: boolean;
  /** Says why the database cannot compute it over a window, and what to do instead, if that is so. */
  readonly refusal?: (dialect: Dialect) => string | undefined;
}

/** Writes a call. `over` writes its OVER clause, or nothing, and must be called at the place where that stands. */
export type WindowedCall = (w: Writer, over: () => string) => string;

const NO_WINDOW = (): string => "";

const ANY_WINDOW: WindowRules = {};

/** An aggregate or a window function. */
export class Windowed<out T = unknown> extends Computed<T> {
  /** Its window, once it has one. */
  declare readonly window: Window | undefined;
  /** @internal */
  declare readonly _call: WindowedCall;
  /** @internal */
  declare readonly _rules: WindowRules;

  /** @internal */
  constructor(
    name: string,
    operands: readonly unknown[],
    like: Outcome,
    nullable: boolean,
    call: WindowedCall,
    rules: WindowRules = ANY_WINDOW,
  ) {
    super(name, operands, like, nullable, (w) => call(w, NO_WINDOW));
    this._call = call;
    this._rules = rules;
  }

  /** @internal */
  override get _mayAggregate(): boolean {
    return true;
  }

  /** Computes it for each row, over a window of rows. With no argument the window is the whole result. */
  over(window: Window = {}): this {
    const { partitionBy = [], orderBy = [], frame, ...unknown } = { ...window };
    const partitions = [partitionBy].flat().map(expectExpression), keys = [orderBy].flat().map(expectSortKey);
    const bound = "(current row|(unbounded|\\d{1,15}) (preceding|following))";
    const frames = RegExp(`^(rows|range) (${bound}|between ${bound} and ${bound})$`, "i");
    const framed = frame === undefined || typeof frame === "string" && frames.test(frame);
    if (!isPlainObject(window) || Object.keys(unknown).length || !framed) {
      throw new InvalidSqlError(
        'Cannot read the window: give partitionBy, orderBy and a frame such as "rows between 2 preceding and current row"',
      );
    }
    const text = (w: Writer): string => this._call(w, () => ` over (${writeWindow(w, this, partitions, keys, frame)})`);
    return this._with("_text", text)._with("window", { partitionBy: partitions, orderBy: keys, frame });
  }
}

function writeWindowKey(w: Writer, key: SortKey, frame: string | undefined, asOperand: boolean): string {
  if (!asOperand) return key instanceof Expression ? key._asKey(w) : key._write(w);
  if (!/^range.*\d/i.test(frame ?? "")) return expectExpression(key)._operand(w);
  throw unsupported(w.dialect, "this null order with a range frame", "use a rows frame, or coalesce the key");
}

function writeWindow(w: Writer, of: Windowed, partitions: Expression[], keys: SortKey[], frame?: string): string {
  const { dialect } = w, clauses = [];
  const { positional, needsOrder, refusal } = dialect.id === "plain" ? ANY_WINDOW : of._rules;
  const advice = refusal?.(dialect);
  if (advice) throw unsupported(dialect, `${of.name} over a window`, advice);
  if (partitions.length) clauses.push("partition by " + commaList(partitions, (each) => each._asKey(w)));
  const order =
    commaList(keys, (key) => writeSortKey(w, key, (asOperand) => writeWindowKey(w, key, frame, asOperand))) ||
    (needsOrder && dialect.id === "mysql" ? "null" : "");
  if (order) clauses.push("order by " + order);
  if (frame && !positional) clauses.push(frame);
  return clauses.join(" ");
}

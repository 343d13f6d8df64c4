import { unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression, type SortKey } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import { isPlainObject, wholeNumber } from "../core/part.ts";
import type { Tag } from "../core/tags.ts";
import { INTEGER } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { Computed, ofType, type Outcome } from "./computed.ts";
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
  /** It takes each different value once, which no database does over a window. */
  readonly distinct?: boolean;
}

const ANY_WINDOW: WindowRules = {};

/** An aggregate or a window function. */
export class Windowed<out T = unknown> extends Computed<T> {
  /** Its window, once it has one. */
  declare readonly window: Window | undefined;
  /** @internal Its text without a window. */
  declare readonly _call: (w: Writer) => string;
  /** @internal */
  declare readonly _rules: WindowRules;

  /** @internal */
  constructor(
    name: string,
    operands: readonly unknown[],
    like: Outcome,
    nullable: boolean,
    call: (w: Writer) => string,
    rules: WindowRules = ANY_WINDOW,
  ) {
    super(name, operands, like, nullable, call);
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
    const text = (w: Writer): string => `${this._call(w)} over (${writeWindow(w, this, partitions, keys, frame)})`;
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
  const { positional, needsOrder, distinct } = dialect.id === "plain" ? ANY_WINDOW : of._rules;
  if (distinct) throw unsupported(dialect, `${of.name} over a window`, "count the groups in a subquery");
  if (partitions.length) clauses.push("partition by " + commaList(partitions, (each) => each._asKey(w)));
  const order =
    commaList(keys, (key) => writeSortKey(w, key, (asOperand) => writeWindowKey(w, key, frame, asOperand))) ||
    (needsOrder && dialect.id === "mysql" ? "null" : "");
  if (order) clauses.push("order by " + order);
  if (frame && !positional) clauses.push(frame);
  return clauses.join(" ");
}

/** An aggregate or window function of type `T`, with its key in a row and whether it may be null. */
export type Aggregate<T, Key, Flags = never> = Windowed<T> & Tag<Key, never, Flags>;

const IN_ORDER: WindowRules = { positional: true, needsOrder: true };

function ranking(name: string, sqlName: string, rules = IN_ORDER): never {
  return new Windowed(name, [], ofType(INTEGER), false, () => sqlName + "()", rules).over() as never;
}

/** The row's number in its window, from 1. */
export function rowNumber(): Aggregate<number, "rowNumber"> {
  return ranking("rowNumber", "row_number", { positional: true });
}

/** The row's rank in its window. Ties share one, and leave a gap after them. */
export function rank(): Aggregate<number, "rank"> {
  return ranking("rank", "rank");
}

/** The row's rank in its window. Ties share one, and leave no gap. */
export function denseRank(): Aggregate<number, "denseRank"> {
  return ranking("denseRank", "dense_rank");
}

function neighbour(name: string, given: unknown, offset: number | undefined): never {
  const of = expectExpression(given), rest = offset === undefined ? [] : [wholeNumber(offset, `${name}'s offset`, 0)];
  const text = (w: Writer): string => `${name}(${[of._write(w), ...rest].join(", ")})`;
  return new Windowed(name, [of, ...rest], of, true, text, IN_ORDER).over() as never;
}

/** The value `offset` rows before this one (1 by default), or null. For a fallback, put it in `coalesce`. */
export function lag<T>(expression: Expression<T>, offset?: number): Aggregate<T, "lag", "null"> {
  return neighbour("lag", expression, offset);
}

/** The value `offset` rows after this one (1 by default), or null. For a fallback, put it in `coalesce`. */
export function lead<T>(expression: Expression<T>, offset?: number): Aggregate<T, "lead", "null"> {
  return neighbour("lead", expression, offset);
}

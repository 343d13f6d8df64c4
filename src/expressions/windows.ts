import { expectExpression, type Expression } from "../core/expression.ts";
import { INTEGER } from "../core/kinds/numbers.ts";
import { wholeNumber } from "../core/part.ts";
import type { Flagged, NullFlag, SourceOf, Tag } from "../core/tags.ts";
import { ofType } from "./computed.ts";
import { type Window, Windowed, type WindowedCall, type WindowRules } from "./windowed.ts";

/** A window function of type `T`, with its key in a row and whether it may be null. */
export type WindowFunction<T, Key, Flags = never> = Windowed<T> & Tag<Key, never, Flags>;

const IN_ORDER: WindowRules = { positional: true, needsOrder: true };

function ranking(name: string, sqlName: string, rules = IN_ORDER, counts: number[] = []): never {
  const call: WindowedCall = (_w, over) => `${sqlName}(${counts.join()})${over()}`;
  return new Windowed(name, counts, ofType(INTEGER), false, call, rules).over() as never;
}

/** The row's number in its window, from 1. */
export function rowNumber(): WindowFunction<number, "rowNumber"> {
  return ranking("rowNumber", "row_number", { positional: true });
}

/** The row's rank in its window. Ties share one, and leave a gap after them. */
export function rank(): WindowFunction<number, "rank"> {
  return ranking("rank", "rank");
}

/** The row's rank in its window. Ties share one, and leave no gap. */
export function denseRank(): WindowFunction<number, "denseRank"> {
  return ranking("denseRank", "dense_rank");
}

/** Which of `groups` groups of nearly equal size the row is in, from 1. The first groups take the rows left over. */
export function ntile(groups: number): WindowFunction<number, "ntile"> {
  return ranking("ntile", "ntile", IN_ORDER, [wholeNumber(groups, "the number of groups of ntile", 1)]);
}

function neighbour(name: string, given: unknown, offset: number | undefined): never {
  const of = expectExpression(given), rest = offset === undefined ? [] : [wholeNumber(offset, `${name}'s offset`, 0)];
  const call: WindowedCall = (w, over) => `${name}(${[of._write(w), ...rest].join(", ")})${over()}`;
  return new Windowed(name, [of, ...rest], of, true, call, IN_ORDER).over() as never;
}

/** The value `offset` rows before this one (1 by default), or null. For a fallback, put it in `coalesce`. */
export function lag<T>(expression: Expression<T>, offset?: number): WindowFunction<T, "lag", "null"> {
  return neighbour("lag", expression, offset);
}

/** The value `offset` rows after this one (1 by default), or null. For a fallback, put it in `coalesce`. */
export function lead<T>(expression: Expression<T>, offset?: number): WindowFunction<T, "lead", "null"> {
  return neighbour("lead", expression, offset);
}

/** The frames that may hold no row: those that end before the current row, or start after it. */
export type FrameWithoutCurrentRow = `${string} and ${string} preceding` | `${string} following and ${string}`;

/** A window function that takes its value from a row of the frame. */
export interface TakesFrame {
  /** Computes it for each row, over a window of rows. It is also null where the frame holds no row. */
  over<Self extends Tag, Frame extends Window["frame"] = undefined>(
    this: Self,
    window?: Window & { readonly frame?: Frame },
  ): [Extract<Frame, FrameWithoutCurrentRow>] extends [never] ? Self : Flagged<Self, "null">;
}

/** What `firstValue` and `lastValue` give for the expression `E`. */
export type FrameValue<E extends Expression, Key> =
  & TakesFrame
  & Windowed<E["_value"]>
  & Tag<Key, SourceOf<E>, NullFlag<E>>;

function frameValue(name: string, sqlName: string, given: unknown): never {
  const of = expectExpression(given);
  return new Windowed(name, [of], of, true, (w, over) => `${sqlName}(${of._write(w)})${over()}`).over() as never;
}

/** The value in the first row of the window's frame. */
export function firstValue<E extends Expression>(
  expression: E,
): FrameValue<E, "firstValue"> {
  return frameValue("firstValue", "first_value", expression);
}

/** The value in the last row of the window's frame, which by default ends at the current row and its ties. */
export function lastValue<E extends Expression>(
  expression: E,
): FrameValue<E, "lastValue"> {
  return frameValue("lastValue", "last_value", expression);
}

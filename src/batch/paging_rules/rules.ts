import type { Expression } from "../../core/expression.ts";
import type { CriterionModel } from "../../criteria/predicate.ts";
import type { SelectModel } from "../../statements/select/model.ts";

/** How a database that sorts a text by only its start is made to sort more of it. */
export interface SortLength {
  /** What to select for how many characters the running statement is sure to sort by. */
  current(): Expression;
  /** `text`, a select, asking that so many characters be sorted. The server may pass over the request. */
  raise(text: string, characters: number): string;
}

/** What keyset paging must know of one database. */
export interface PagingRules {
  /** Null sorts after every value, not before. */
  readonly nullIsLargest: boolean;
  /**
   * How an index finds a position in several keys:
   * - `"row comparison"`: by `(a, b) > (?, ?)`, where the keys have one direction.
   * - `"equal prefix"`: only by `a = ? and b > ?`, so `a > ?` is a read of its own.
   * - `"or"`: by `a > ? or a = ? and b > ?`, which the optimizer takes apart itself.
   */
  readonly seeksBy: "row comparison" | "equal prefix" | "or";
  /** It has no NULLS FIRST or NULLS LAST, and no index serves the order that stands in for them. */
  readonly lacksNullsOrder?: boolean;
  /** An `array` column is an array, which sorts and compares alike, and not JSON. */
  readonly hasArrays?: boolean;
  readonly sortLength?: SortLength;

  /**
   * What to select for a sort key. The first of these that is not null is the key's cell in a position: bound as it is,
   * it compares exactly as the key did. Stored page cursors hold these cells.
   */
  selectKey(key: Expression): Expression[];
  /** Makes the position's cell from what `selectKey` selected, where that is not simply the first that is not null. */
  readKey?(cells: readonly unknown[]): unknown;
  /** `test`, which holds `key` to one value or to null, in a form that leads the planner to seek in the key's index. */
  preferIndex?(test: CriterionModel, key: Expression, isNull: boolean): CriterionModel;
  /** Whether the rows of `model` must be stored before a test of `keys` is right. */
  mustStoreRows?(model: SelectModel, keys: readonly Expression[]): boolean;

  /** Whether this database can have given `cell`, which a cursor holds and which is not null. */
  couldGive(cell: unknown): boolean;
  /** Whether the driver's `error` says that a bound value does not fit its place, before any row was looked at. */
  refusedValue?(error: Readonly<Record<string, unknown>>): boolean;
}

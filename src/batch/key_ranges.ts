import {
  isEqualTo,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isLessThan,
  isLessThanOrEqualTo,
} from "../conditions/comparisons.ts";
import { isNotNull, isNull } from "../conditions/nulls.ts";
import type { Expression } from "../core/expression.ts";
import { ANY } from "../core/kinds/text.ts";
import { joinAll } from "../criteria/group.ts";
import { compare, type CriterionModel } from "../criteria/predicate.ts";
import { Computed, ofType } from "../expressions/computed.ts";
import { FragmentValue, sql } from "../expressions/fragment.ts";
import type { PagingRules } from "./paging_rules/rules.ts";

/** The values of a row's sort keys, exactly as the database gave them. */
export type Position = readonly unknown[];

/** A key of the order that pages follow. */
export interface PageKey {
  readonly sort: Expression;
  readonly nullable: boolean;
  /** Whether nulls can occur, and come after all values. */
  readonly nullsFollow: boolean;
  /** Whether one index could hold this key and all those before it. */
  readonly indexable: boolean;
}

/**
 * Rows that are next to each other in the order, and that one statement reads. An index finds the start of a range at
 * once, where an `or` of several ranges would have it read every row before them.
 */
export interface KeyRange {
  /** What all its rows meet. */
  readonly criteria: readonly CriterionModel[];
  /** Whether it may hold both nulls and values in the first key. */
  readonly mixed?: boolean;
}

/** A key with the position's value for it. */
interface Bound extends PageKey {
  /** It is bound untyped, as the database gave it. A null has none. */
  readonly value: Expression | undefined;
}

/** The key as it is stored and sorted, free of what its kind would add to a comparison with a user's value. */
function stored({ sort }: PageKey): Expression {
  return sql`${new Computed("key", [sort], ofType(ANY), true, (w) => sort._asKey(w))}`;
}

/** The test that `key` equals `value`, or is null if there is none. */
function equals(rules: PagingRules, key: PageKey, value: Expression | undefined): CriterionModel {
  const test = compare(stored(key), value ? isEqualTo(value) : isNull());
  return key.indexable && rules.preferIndex?.(test, key.sort, !value) || test;
}

function nullsOf(rules: PagingRules, key: PageKey): KeyRange {
  return { criteria: [equals(rules, key, undefined)] };
}

function valuesOf(key: PageKey): KeyRange {
  return { criteria: [compare(stored(key), isNotNull())] };
}

/** `parts` as a row, or the only one as it is. */
function rowOf(parts: readonly Expression[]): Expression {
  return parts.length > 1 ? sql`(${parts.reduce((list, part) => sql`${list}, ${part}`)})` : sql`${parts[0]}`;
}

/** The test that `keys`, which have values and one direction, are together past those values, or perhaps at them. */
function beyond(keys: readonly Bound[], bound: "exclusive" | "inclusive"): CriterionModel {
  const conditions = keys[0]!.sort.order.descending
    ? { exclusive: isLessThan, inclusive: isLessThanOrEqualTo }
    : { exclusive: isGreaterThan, inclusive: isGreaterThanOrEqualTo };
  return compare(rowOf(keys.map(stored)), conditions[bound](rowOf(keys.map((key) => key.value!))));
}

/** The first of `keys`, which has a value, with those after it that can be compared along with it as one row. */
function comparedTogether(rules: PagingRules, keys: readonly Bound[]): readonly Bound[] {
  const { descending } = keys[0]!.sort.order;
  // A row comparison finds no row in which the deciding key is null.
  const fits = (key: Bound): boolean =>
    key.indexable && !!key.value && !key.nullsFollow && key.sort.order.descending === descending;
  let count = 1;
  while (rules.seeksBy === "row comparison" && count < keys.length && fits(keys[count]!)) count++;
  return keys.slice(0, count);
}

/** One criterion for the rows of all `ranges`. */
function anyOf(ranges: readonly KeyRange[]): CriterionModel {
  return joinAll("or", ranges.map(({ criteria }) => joinAll("and", criteria)));
}

/** The ranges, in order, of the rows that follow the position by `keys`, among those that tie with it in earlier keys. */
function following(rules: PagingRules, keys: readonly Bound[], isFirst: boolean): KeyRange[] {
  const key = keys[0];
  if (!key) return [];
  const leading = key.value ? comparedTogether(rules, keys) : [key], rest = keys.slice(leading.length);
  const seeksRest = !!rest[0]?.indexable && rules.seeksBy !== "or";

  // First come the rows that tie with the position in the leading keys too.
  const tie = leading.map((each) => equals(rules, each, each.value));
  let later = following(rules, rest, false);
  if (!seeksRest && later.length > 1) later = [{ criteria: [anyOf(later)] }];
  let ranges = later.map(({ criteria }): KeyRange => ({ criteria: [...tie, ...criteria] }));
  if (!key.value) return key.nullsFollow ? ranges : [...ranges, valuesOf(key)];

  // Then those with later values, and then any nulls.
  ranges.push({ criteria: [beyond(leading, "exclusive")] });
  if (!seeksRest && ranges.length > 1) {
    // The inclusive bound adds nothing in logic, and lets an index start at the right place.
    const start = isFirst || key.indexable ? [beyond(leading, "inclusive")] : [];
    ranges = [{ criteria: [...start, anyOf(ranges)] }];
  }
  return key.nullsFollow ? [...ranges, nullsOf(rules, key)] : ranges;
}

/** The ranges, in order, of the rows after `position`, or of all rows if there is none. */
export function rangesAfter(rules: PagingRules, keys: readonly PageKey[], position: Position | undefined): KeyRange[] {
  const first = keys[0];
  if (!position) {
    const placesNulls = first?.nullable && first.nullsFollow !== first.sort.order.descending;
    if (!rules.lacksNullsOrder || !placesNulls || !first.indexable) return [{ criteria: [], mixed: true }];
    const ranges = [valuesOf(first), nullsOf(rules, first)];
    return first.nullsFollow ? ranges : ranges.reverse();
  }
  const bounds = keys.map((key, i): Bound => ({
    ...key,
    value: position[i] === null ? undefined : new FragmentValue(position[i], sql``),
  }));
  const ranges = following(rules, bounds, true);
  // With no index to seek by, each statement would compute all the rows again.
  return first?.indexable || ranges.length < 2 ? ranges : [{ criteria: [anyOf(ranges)], mixed: true }];
}

/** What to sort the rows of `range` by, so that an index can give them in order. */
export function orderOf(rules: PagingRules, keys: readonly PageKey[], range: KeyRange): Expression[] {
  return keys.map(({ sort, nullable }, i) => {
    const placesNulls = nullable && (i > 0 || !!range.mixed);
    return placesNulls || !rules.lacksNullsOrder ? sort : sort._with("order", { ...sort.order, nulls: undefined });
  });
}

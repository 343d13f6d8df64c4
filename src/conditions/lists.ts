import { conversion, wrap } from "../core/conversion.ts";
import { unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import { NONE } from "../core/lists.ts";
import { snapshot } from "../core/part.ts";
import { asSubquery, expectSubquery, type OnlyColumn, type Query, type Subquery } from "../core/query.ts";
import type { Base, ItemByItem, Literal } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";
import {
  type Absent,
  BaseCondition,
  type Condition,
  type Fitting,
  isPresent,
  present,
  type Rule,
} from "./condition.ts";
import { writeInList } from "./long_lists.ts";
import { writeMembership } from "./operators.ts";
import { checkText, takingText, writeTextSubject, writeTextValue } from "./text_operands.ts";

/** A condition on a list of values of type `V`. */
export interface ListCondition<V, Drops = never, Free = null> extends Fitting<V, Free> {
  /** Keeps the items that pass the type guard. If none is left, the condition drops. */
  filter<Narrow extends V>(test: (item: V) => item is Narrow): ListCondition<Narrow, Drops, Free>;
  /** Keeps the items that pass `test`. If none is left, the condition drops. */
  filter(test: (item: V) => unknown): ListCondition<V, Drops, Free>;
  /** Changes each item. */
  map<U extends Literal>(change: (item: V) => ItemByItem<U>): ListCondition<Exclude<U, Drops>, Drops, Free>;
  /** Calls `callback` at render if the list is empty, before anything else is done about that. It may throw. */
  onEmpty(callback: () => void): ListCondition<V, Drops, Free>;
}

/** Makes a list condition from values, or from one array or `Set`. */
export interface ListMaker<Drops = never, Free = null> {
  <V extends Literal = never>(
    list: readonly ItemByItem<V>[] | ReadonlySet<V> | Drops,
  ): ListCondition<Exclude<V, Drops>, Drops, Free>;
  <Values extends Literal[]>(...values: Values): ListCondition<Exclude<Values[number], Drops>, Drops, Free>;
}

/** Makes a list condition from a select of one column. */
export type SubqueryListMaker = <Row>(select: Query<Row>) => Condition<never, Base<OnlyColumn<Row>>>;

/** Makes a list condition that drops when its list or select is absent. Only the second form takes a select. */
export interface OptionalListMaker {
  <V extends Literal = never>(
    list: readonly ItemByItem<V>[] | ReadonlySet<V> | Absent,
  ): ListCondition<Exclude<V, Absent>, Absent>;
  <Row>(select: Query<Row> | Absent): Condition<never, Base<OnlyColumn<Row>>>;
  <Values extends Literal[]>(...values: Values): ListCondition<Exclude<Values[number], Absent>, Absent>;
}

class List extends BaseCondition {
  declare readonly _filtered: boolean;
  declare readonly _onEmpty: (() => void) | undefined;

  constructor(rule: Rule<never>, items: unknown[], filtered: boolean, onEmpty: (() => void) | undefined) {
    if (rule.whenPresent && !items.every(isPresent)) items = items.filter(isPresent);
    super(rule, items);
    this._filtered = filtered;
    this._onEmpty = onEmpty;
  }

  override get values(): readonly unknown[] {
    return this._operand as unknown[];
  }

  override get dropped(): boolean {
    return !this.values.length && (this._filtered || !!this._rule.whenPresent);
  }

  override filter(test: (item: unknown) => unknown): List {
    return new List(this._rule, this.values.filter((item) => test(item)), true, this._onEmpty);
  }

  override map(change: (item: unknown) => unknown): List {
    return new List(this._rule, this.values.map((item) => snapshot(change(item))), this._filtered, this._onEmpty);
  }

  onEmpty(callback: () => void): List {
    return new List(this._rule, this.values as unknown[], this._filtered, callback);
  }

  override _write(w: Writer, subject: Expression): string {
    if (this.values.length) return this._rule.write(w, subject, this.values as never);
    this._onEmpty?.();
    const outcome = this._rule.whenPresent ? "drop" : w.settings.emptyList ?? (this._filtered ? "drop" : "error");
    if (outcome === "drop") return "";
    if (outcome === "logical") return this._rule.holdsWhenEmpty ?? this.operator.startsWith("not") ? "1 = 1" : "1 = 0";
    throw new InvalidSqlError(
      `Cannot compare ${subject._label} with an empty list: use isInWhenPresent, or the setting emptyList`,
    );
  }
}

function writeIgnoringCase(w: Writer, subject: Expression, operator: string, items: readonly unknown[]): string {
  const target = takingText(subject);
  const checked = items.map((item) => checkText(w, target, item === null ? null : present(subject, item), true));
  const writeLeft = (w: Writer): string => writeTextSubject(w, subject, checked);
  return writeInList(w, subject, operator, checked, writeLeft, (w, item) => writeTextValue(w, target, item, true));
}

/** MySQL refuses a limit in the select of an IN. A derived table gets round that, but cannot see the enclosing query. */
export function writeSelect(w: Writer, select: Subquery): string {
  if (w.dialect.id !== "mysql" || !select._isPaged()) return select._scalar(w);
  const barrier = (): Error => unsupported(w.dialect, "a limit in a correlated IN", "use exists, or join a rowNumber");
  const sealed = w.within({ parent: w.scope, entries: NONE, qualifies: true, barrier });
  return `(select * from ${select._scalar(sealed)} as _page)`;
}

function writeInSelect(w: Writer, subject: Expression, operator: string, select: Subquery): string {
  if (subject._compare) return subject._compare(w, operator, [select]);
  const wrapper = conversion(w, subject._type, select._outputs()[0]!._type);
  return `${wrap(wrapper, () => subject._operand(w))} ${operator} ${writeSelect(w, select)}`;
}

/** Makes a condition on a list from a maker's arguments: values, or one array or `Set`. */
export function listOf(rule: Rule<unknown[]>, given: unknown[]): BaseCondition {
  const only = given.length === 1 ? given[0] : given;
  if (rule.whenPresent && !isPresent(only)) return new List(rule, [], false, undefined);
  const items = Array.isArray(only) || only instanceof Set ? [...only] : [only];
  for (let i = 0; i < items.length; i++) if (typeof items[i] === "object") items[i] = snapshot(items[i]);
  return new List(rule, items, false, undefined);
}

function list<Maker>(operator: string, ignoreCase: boolean, whenPresent: boolean): Maker {
  const rule: Rule<unknown[]> = {
    operator: ignoreCase ? operator + " ignoring case" : operator,
    whenPresent,
    write: (w, subject, items) => (ignoreCase ? writeIgnoringCase : writeMembership)(w, subject, operator, items),
  };
  const ofSelect: Rule = {
    ...rule,
    write: (w, subject, select) => writeInSelect(w, subject, operator, expectSubquery(select)),
  };
  return ((...given: unknown[]) => {
    const select = given.length === 1 && !ignoreCase && asSubquery(given[0]);
    return select ? new BaseCondition(ofSelect, select) : listOf(rule, given);
  }) as Maker;
}

/**
 * `in`, with one parameter an item. An empty list is an error, unless a `filter` emptied it or `emptyList` is set.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, integer, isIn, jdbcStrategy, table } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { id: integer() });
 * const { sql, values } = countFrom(pet).where(pet.id, isIn(["3", "4"]).map(Number)).render(jdbcStrategy);
 * assertEquals([sql, values], ["select count(*) from pet where id in (?,?)", [3, 4]]);
 * ```
 */
export const isIn: SubqueryListMaker & ListMaker = /* @__PURE__ */ list("in", false, false);
/** `not in`. As in SQL, a `null` among the items makes it match no row. */
export const isNotIn: SubqueryListMaker & ListMaker = /* @__PURE__ */ list("not in", false, false);
/** `in`, ignoring case. */
export const isInCaseInsensitive: ListMaker<never, string | null> = /* @__PURE__ */ list("in", true, false);
/** `not in`, ignoring case. */
export const isNotInCaseInsensitive: ListMaker<never, string | null> = /* @__PURE__ */ list("not in", true, false);

/** `in` without the absent items, dropped when the list is absent or empty. */
export const isInWhenPresent: OptionalListMaker = /* @__PURE__ */ list("in", false, true);
/** `not in` without the absent items, dropped when the list is absent or empty. */
export const isNotInWhenPresent: OptionalListMaker = /* @__PURE__ */ list("not in", false, true);
/** `isInWhenPresent`, ignoring case. */
export const isInCaseInsensitiveWhenPresent: ListMaker<Absent, string> = /* @__PURE__ */ list("in", true, true);
/** `isNotInWhenPresent`, ignoring case. */
export const isNotInCaseInsensitiveWhenPresent: ListMaker<Absent, string> = /* @__PURE__ */ list("not in", true, true);

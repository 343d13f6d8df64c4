import type { NullCondition } from "../../conditions/nulls.ts";
import { type FieldsOf, quickConstructor } from "../../core/construction.ts";
import type { Subject } from "../../core/decimal_types.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { expectExpression, type Expression, type SortKey } from "../../core/expression.ts";
import { joined, NONE } from "../../core/lists.ts";
import { Stage } from "../../core/part.ts";
import { expectSubquery } from "../../core/query.ts";
import { type ConditionFor, parseCriteria } from "../../criteria/arguments.ts";
import { type Criterion, type CriterionModel, type Member, operation, single } from "../../criteria/predicate.ts";
import { expectSortKey } from "../../expressions/sorting.ts";
import { relationOf } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import { addOrder, FilteredBuilder, setLimit, type Step } from "../builder.ts";
import { expectItems, type Hint, type RowFor, type SelectItem, type SourcesOf } from "../items.ts";
import { type JoinKind, type Source, sourceOf } from "../sources/source.ts";
import type { Lock, SetOperator } from "./clauses.ts";
import { deriveTable, rowKeys, withNamedOutputs } from "./derived.ts";
import { combine, type SelectModel } from "./model.ts";
import { addGroupKeys, addHaving, addJoin, addSource, newSelect, restrictWhenPresent } from "./steps.ts";
import type {
  Agreeing,
  DerivedTable,
  InnerOuter,
  IsPositional,
  JoinedNames,
  MergedItems,
  MergedRow,
  OtherNames,
  Selected,
} from "./types.ts";

/** The select of `Items`, where the tables `Outer` are nullable. */
export type SelectOf<Items extends readonly unknown[], Outer = never> = Select<RowFor<Items, Outer>, Items, Outer>;

/** `Q` once the tables `Names` may be missing from a row. A `Select<Row>` annotation is taken at its word. */
export type WithOuter<Q extends Selected, Names> = [Names] extends [never] ? Q
  : unknown extends Q["_outer"] ? Q
  : SelectOf<Q["_items"], Q["_outer"] | (Names & SourcesOf<Q["_items"][number]>)>;

/** `Q` once the tables that it had may be missing from a row. */
export type WithOuterLeft<Q extends Selected, Names> = unknown extends Q["_outer"]
  ? Select<{ [Key in keyof Q["_row"]]: Q["_row"][Key] | null }>
  : WithOuter<Q, Names>;

/** `Q` combined with the arm `R`. */
export type Combined<Q extends Selected, R extends Selected> = [IsPositional<Q> | IsPositional<R>] extends [true]
  ? (MergedItems<Q["_items"], Q["_outer"], R> extends infer Items extends readonly unknown[] ? SelectOf<Items> : never)
  : Select<MergedRow<Q["_row"], R["_row"]>>;

/** A join that waits for its condition. */
export class Join<out Next> extends Stage {
  /** @internal */
  declare readonly _select: Select;
  /** @internal */
  declare readonly _source: Source;

  /** @internal */
  constructor(select: Select, source: Source) {
    super();
    this._select = select;
    this._source = source;
  }

  /** Gives the join's condition, which must not drop. A lateral source, which has its own, may be joined `on(true)`. */
  on(always: true): Next;
  on<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): Next;
  on(criterion: Criterion, ...more: Member[]): Next;
  on(expression: Expression, condition: NullCondition, ...more: Member[]): Next;
  on<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): Next;
  on(...given: unknown[]): unknown {
    const source = this._source, always = given.length === 1 && given[0] === true;
    const first = always && (source.lateral || source._relation.lateral) ? alwaysTrue() : parseCriteria(given);
    return this._select._then(addJoin, { source, first });
  }
}

function alwaysTrue(): CriterionModel {
  return operation("sql", [true], () => single("true"));
}

function join(select: Selected, kind: JoinKind, source: unknown, alias: string | undefined): never {
  return new Join(select as Select, sourceOf(source, alias, kind)) as never;
}

function withSource(select: Selected, source: Source): never {
  return (select as Select)._then(addSource, source) as never;
}

function withArm(select: Selected, operator: SetOperator, other: unknown): never {
  const arm = expectSubquery(other) as SelectModel;
  return (select as Select)._then((model) => combine(model, operator, arm)) as never;
}

/** A select or count statement whose rows are `Row`. Every method gives a new one. */
export class Select<out Row = unknown, out Items extends readonly unknown[] = readonly unknown[], out Outer = unknown>
  extends FilteredBuilder<SelectModel<Row>> {
  /** @internal */
  declare readonly _row: Row;
  /** @internal */
  declare readonly _items: Items;
  /** @internal */
  declare readonly _outer: Outer;

  /** Names the first table, or a select to read from. */
  from(table: Table, alias?: string): this;
  from<Q extends Selected, Joined extends Table | Selected, Alias extends string = never>(
    this: Q,
    source: Joined,
    alias?: Alias,
  ): WithOuter<Q, InnerOuter<Joined, Alias>>;
  from(source: unknown, alias?: string): unknown {
    return withSource(this, sourceOf(source, alias));
  }

  /** Joins a table or a select, keeping the rows that match. */
  join(table: Table, alias?: string): Join<this>;
  join<Q extends Selected, Joined extends Table | Selected, Alias extends string = never>(
    this: Q,
    source: Joined,
    alias?: Alias,
  ): Join<WithOuter<Q, InnerOuter<Joined, Alias>>>;
  join(source: unknown, alias?: string): unknown {
    return join(this, "join", source, alias);
  }

  /** Joins a table or a select whose columns become nullable. */
  leftJoin<Q extends Selected, Joined extends Table | Selected, Alias extends string = never>(
    this: Q,
    source: Joined,
    alias?: Alias,
  ): Join<WithOuter<Q, JoinedNames<Joined> | Alias>> {
    return join(this, "left join", source, alias);
  }

  /** Joins a table or a select, and makes the columns of every other table nullable. */
  rightJoin<Q extends Selected, Joined extends Table | Selected, Alias extends string = never>(
    this: Q,
    source: Joined,
    alias?: Alias,
  ): Join<WithOuterLeft<Q, OtherNames<Q, JoinedNames<Joined> | Alias> | InnerOuter<Joined, Alias>>> {
    return join(this, "right join", source, alias);
  }

  /** Joins a table or a select, and makes the columns of every table nullable. MySQL has no such join. */
  fullJoin<Q extends Selected>(this: Q, source: Table | Selected, alias?: string): Join<WithOuterLeft<Q, string>> {
    return join(this, "full join", source, alias);
  }

  /** Pairs every row with every row of a table or a select. */
  crossJoin<Q extends Selected, Joined extends Table | Selected, Alias extends string = never>(
    this: Q,
    source: Joined,
    alias?: Alias,
  ): WithOuter<Q, InnerOuter<Joined, Alias>> {
    return withSource(this, sourceOf(source, alias, "cross join"));
  }

  /** As `where`, but the restriction may vanish when all its conditions drop: for a search form. */
  whereWhenPresent(...members: Member[]): this;
  whereWhenPresent(criterion: Criterion, ...more: Member[]): this;
  whereWhenPresent(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  whereWhenPresent<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  whereWhenPresent(...given: unknown[]): this {
    return this._then(restrictWhenPresent, parseCriteria(given, true));
  }

  /** Keeps the first row of each value of `keys`. An `orderBy` must begin with them. Calls add up. */
  distinctOn(...keys: Expression[]): this {
    if (!keys.length) throw new InvalidSqlError("Cannot call distinctOn with no key: give at least one");
    keys.forEach(expectExpression);
    return this._then((model) => void (model.distinctOn = joined(model.distinctOn, keys)));
  }

  /** Groups the rows. Calls add up. */
  groupBy(...keys: Expression[]): this {
    for (let i = 0; i < keys.length; i++) expectExpression(keys[i]);
    return this._then(addGroupKeys, keys);
  }

  /** Adds a restriction on the groups, which may vanish. */
  having(...members: Member[]): this;
  having(criterion: Criterion, ...more: Member[]): this;
  having(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  having<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  having(...given: unknown[]): this {
    return this._then(addHaving, parseCriteria(given, true));
  }

  /** Sorts the rows. Calls add up. */
  orderBy(...keys: SortKey[]): this {
    for (let i = 0; i < keys.length; i++) expectSortKey(keys[i]);
    return this._then(addOrder, keys);
  }

  /** Gives at most `count` rows: a safe integer from 0. */
  limit(count: number): this {
    return this._then(setLimit, count ?? null);
  }

  /** Skips `count` rows. */
  offset(count: number): this {
    return this._set("offset", count ?? null);
  }

  /** As `limit`, which plain SQL writes as `fetch first … rows only`. */
  fetchFirst(count: number): this {
    return this._set("fetchFirst", count ?? null);
  }

  /** `limit`, unless `count` is absent. */
  limitWhenPresent(count: number | null | undefined): this {
    return this._then(setLimit, count ?? undefined);
  }

  /** `offset`, unless `count` is absent. */
  offsetWhenPresent(count: number | null | undefined): this {
    return this._set("offset", count ?? undefined);
  }

  /** `fetchFirst`, unless `count` is absent. */
  fetchFirstWhenPresent(count: number | null | undefined): this {
    return this._set("fetchFirst", count ?? undefined);
  }

  /** Locks the rows against other writers and lockers. On PostgreSQL each lock can name the `tables` that it is for. */
  forUpdate(...tables: Table[]): this {
    return this._lock("for update", tables);
  }

  /** Locks the rows, but lets others refer to their keys. Of the three databases, PostgreSQL has it. */
  forNoKeyUpdate(...tables: Table[]): this {
    return this._lock("for no key update", tables);
  }

  /** Locks the rows against writers. */
  forShare(...tables: Table[]): this {
    return this._lock("for share", tables);
  }

  /** Locks the rows against changes to their keys. Of the three databases, PostgreSQL has it. */
  forKeyShare(...tables: Table[]): this {
    return this._lock("for key share", tables);
  }

  /** Leaves out the rows that the lock would wait for. */
  skipLocked(): this {
    return this._choose("wait", "skip locked");
  }

  /** Fails rather than wait for a lock. */
  nowait(): this {
    return this._choose("wait", "nowait");
  }

  /** The rows of either select, without duplicates. Arms match by position and apply left to right. */
  union<Q extends Selected, R extends Selected>(this: Q, other: R & Agreeing<Q, R>): Combined<Q, R> {
    return withArm(this, "union", other);
  }

  /** The rows of both selects, with duplicates. */
  unionAll<Q extends Selected, R extends Selected>(this: Q, other: R & Agreeing<Q, R>): Combined<Q, R> {
    return withArm(this, "union all", other);
  }

  /** The rows that both selects have. */
  intersect<Q extends Selected, R extends Selected>(this: Q, other: R & Agreeing<Q, R>): Combined<Q, R> {
    return withArm(this, "intersect", other);
  }

  /** The rows that `other` does not have. */
  except<Q extends Selected, R extends Selected>(this: Q, other: R & Agreeing<Q, R>): Combined<Q, R> {
    return withArm(this, "except", other);
  }

  /** Makes the select a derived table, with a typed column for each key of its row. */
  as<Q extends Selected, Name extends string>(this: Q, name: Name): DerivedTable<Name, Q["_row"]> {
    const model = expectSubquery(this) as SelectModel, query = withNamedOutputs(model);
    return deriveTable(name, query, rowKeys(model)) as never;
  }

  /** @internal */
  _then<Given>(step: Step<SelectModel<Row>, Given>, given?: Given): this {
    return new NextSelect(this, step, given) as this;
  }

  /** @internal */
  override get _description(): string {
    return "a select";
  }

  /** @internal */
  _subquery(): SelectModel<Row> {
    return this.build()._subquery();
  }

  /** @internal As `setLimit`. */
  _set(clause: "offset" | "fetchFirst", count: number | undefined): this {
    return this._then((model) => {
      if (count !== undefined) model[clause] = count;
    });
  }

  /** @internal */
  _lock(lock: Lock, tables: readonly Table[]): this {
    tables.forEach(relationOf);
    const sources = tables.map((table) => sourceOf(table, undefined));
    return this._then((model) => {
      // A lock that names no table is on all of them, whatever another call names.
      const all = !sources.length || model.lock && !model.lockOf.length;
      model.lockOf = all ? NONE : joined(model.lockOf, sources);
    })._choose("lock", lock);
  }

  /** @internal */
  _choose(clause: "lock" | "wait", choice: Lock | SelectModel["wait"]): this {
    return this._then((model) => {
      const earlier = model[clause] ?? choice;
      if (earlier !== choice) throw new InvalidSqlError(`Cannot write both ${earlier} and ${choice}: choose one`);
      model[clause] = choice as never;
    });
  }
}

class SelectStep implements FieldsOf<Select, "_row" | "_items" | "_outer" | "_context"> {
  declare _previous: Select | undefined;
  declare _step: Select["_step"];
  declare _given: unknown;

  constructor(previous: Select | undefined, step: Select["_step"], given: unknown) {
    this._previous = previous;
    this._step = step;
    this._given = given;
  }
}

const NextSelect = /* @__PURE__ */ quickConstructor(Select, SelectStep);

/** Starts a select, which may be marked as distinct or as a count statement. */
export function startSelect(items: readonly unknown[], mark?: "distinct" | "_counts"): never {
  const start = new NextSelect(undefined, newSelect, expectItems(items));
  return (mark ? start._then((model) => void (model[mark] = true)) : start) as never;
}

/**
 * Starts a select. Its row has each item under its alias, or else its key or function name.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, isGreaterThanWhenPresent, postgresStrategy, select, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { name: text(), age: integer() });
 * const olderThan = (age?: number) =>
 *   select(pet.name).from(pet).whereWhenPresent(pet.age, isGreaterThanWhenPresent(age)).render(postgresStrategy).sql;
 * assertEquals(olderThan(3), 'select "pet"."name" from "pet" where "pet"."age" > $1');
 * assertEquals(olderThan(), 'select "pet"."name" from "pet"');
 * ```
 */
export function select<Items extends (SelectItem | Hint<"to select a criterion, wrap it in whether(…)">)[]>(
  ...items: Items
): SelectOf<Items> {
  return startSelect(items);
}

/** Starts a select that gives each different row once. */
export function selectDistinct<Items extends (SelectItem | Hint<"to select a criterion, wrap it in whether(…)">)[]>(
  ...items: Items
): SelectOf<Items> {
  return startSelect(items, "distinct");
}

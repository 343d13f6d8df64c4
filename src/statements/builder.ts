import type { NullCondition } from "../conditions/nulls.ts";
import type { Draft } from "../core/construction.ts";
import type { Expression, SortKey } from "../core/expression.ts";
import { Part, Stage } from "../core/part.ts";
import { checkSettings, type Settings } from "../core/settings.ts";
import type { Writer } from "../core/writer.ts";
import { type ConditionFor, parseCriteria } from "../criteria/arguments.ts";
import { CriteriaGroup } from "../criteria/group.ts";
import type { Criterion, CriterionModel, Group, Member } from "../criteria/predicate.ts";
import { finish, type Rendered } from "../strategies/rendered.ts";
import { type Strategy, writerFor } from "../strategies/strategy.ts";
import { type Restriction, restriction } from "./restrictions.ts";

/** The list that every empty clause shares. */
export const NONE: readonly never[] = [];

/** Adds to a list of a model that is still being built. */
export function append<T>(list: readonly T[], item: T): readonly T[] {
  if (list === NONE) return [item];
  (list as T[]).push(item);
  return list;
}

/** A clause of a few items, with those of one more call. Neither list is changed, so the first call's can be shared. */
export function joined<T>(list: readonly T[], more: readonly T[]): readonly T[] {
  return list.length ? list.concat(more) : more;
}

/** What a statement is, as read-only data: the input of a renderer. */
export abstract class StatementModel<out Output = Rendered> extends Part {
  /** The statement's own settings. */
  declare readonly settings: Settings | undefined;

  /** Gives the SQL text and the values to bind. */
  render(strategy: Strategy): Output {
    const w = writerFor(strategy, this.settings);
    return finish(this._write(w), w) as Output;
  }

  /** Returns the model itself, so that it can stand wherever its builder can. */
  build(): this {
    return this;
  }

  /** @internal Renders it for `db` to run. It is `repeatable` if running it again would only read the same rows. */
  _toRun(strategy: Strategy): { sql: string; values: unknown[]; repeatable: boolean } {
    const w = writerFor(strategy, this.settings), sql = this._write(w);
    return { sql, values: w.values, repeatable: "lock" in this && !this.lock };
  }

  /** @internal */
  abstract _write(w: Writer): string;

  /** @internal A copy with some clauses replaced. */
  _with(changes: Partial<this>): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, changes);
  }
}

/**
 * One call of a builder. It fills in the draft, or gives the model that takes the draft's place. The commonest calls
 * share one function and keep what they were given beside it, which costs less than a closure does.
 */
export type Step<Model, Given = never> = (draft: Draft<Model>, given: Given) => Model | void;

/**
 * A statement in the making: a chain of steps, newest first. A call adds one link and copies nothing, so builders that
 * share a beginning stay independent. `build` runs the steps in order.
 */
export abstract class Builder<out Model extends StatementModel<unknown>> extends Stage {
  /** @internal */
  declare readonly _previous: Builder<Model> | undefined;
  /** @internal */
  declare readonly _step: (draft: never, given: never) => unknown;
  /** @internal */
  declare readonly _given: unknown;
  /** @internal What the builder's own methods need before the model exists, such as the table that is written. */
  declare readonly _context: unknown;

  /** Gives the statement's read-only model, for a renderer of your own. */
  build(): Model {
    return runSteps(this, 0) as Model;
  }

  /** Gives the SQL text and the values to bind. */
  render(strategy: Strategy): ReturnType<Model["render"]> {
    return this.build().render(strategy) as ReturnType<Model["render"]>;
  }

  /** Gives this statement settings that beat its strategy's. Those of a subquery do not count. */
  configureStatement(settings: Settings): this {
    const checked = checkSettings(settings);
    return this._then((model) => {
      (model as Draft<StatementModel<unknown>>).settings = { ...model.settings, ...checked };
    });
  }

  /** @internal The next link. */
  abstract _then<Given>(step: Step<Model, Given>, given?: Given): this;
}

type AnyBuilder = Builder<StatementModel<unknown>>;

/** Runs the steps up to `last`. Recursion needs no list of them, but a long chain would overflow the stack. */
function runSteps(last: AnyBuilder, depth: number): unknown {
  const previous = last._previous;
  if (depth < 32) return runStep(previous && runSteps(previous, depth + 1), last);
  const links = [];
  for (let each: AnyBuilder | undefined = last; each; each = each._previous) links.push(each);
  return links.reduceRight(runStep, undefined);
}

function runStep(model: unknown, each: AnyBuilder): unknown {
  return each._step(model as never, each._given as never) ?? model;
}

/** Makes a link of a chain. Selects and updates have quicker ways of their own. */
export function link<B extends AnyBuilder>(
  prototype: B,
  previous: B | undefined,
  step: B["_step"],
  given?: unknown,
  context?: B["_context"],
): B {
  const builder = Object.create(prototype);
  builder._previous = previous;
  builder._step = step;
  builder._given = given;
  builder._context = context;
  return builder;
}

/** The model of a statement that has a WHERE. */
export abstract class FilteredModel extends StatementModel {
  /** The restrictions of the WHERE, which are ANDed. */
  declare readonly where: readonly Restriction[];
  /** @internal The member that `.and()` and `.or()` come after. */
  declare readonly _latest: Group | undefined;
}

/** Opens a restriction of the WHERE. */
export function restrict(
  model: Draft<FilteredModel>,
  first: CriterionModel,
  clause: Restriction["clause"] = "where",
): void {
  model.where = append(model.where, model._latest = restriction(clause, first));
}

function extend(model: Draft<FilteredModel>, criterion: CriterionModel, connector: Member["connector"] = "and"): void {
  const latest = model._latest as CriteriaGroup | undefined;
  if (latest) model._latest = latest._next = new CriteriaGroup(connector, criterion);
  else restrict(model, criterion);
}

function extendWithOr(model: Draft<FilteredModel>, criterion: CriterionModel): void {
  extend(model, criterion, "or");
}

/** A builder of a statement that has a WHERE. */
export abstract class FilteredBuilder<out Model extends FilteredModel> extends Builder<Model> {
  /**
   * Adds a restriction, which is ANDed with any others. If every condition in it drops, rendering throws a
   * `NonRenderingWhereClauseError`.
   */
  where(...members: Member[]): this;
  where(criterion: Criterion, ...more: Member[]): this;
  where(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  where<T>(expression: Expression<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  where(...given: unknown[]): this {
    return this._then(restrict, parseCriteria(given, true));
  }

  /** Extends the latest `on`, `where` or `having` with AND, or starts a `where`. */
  and<T>(expression: Expression<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  and(criterion: Criterion, ...more: Member[]): this;
  and(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  and<T>(expression: Expression<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  and(...given: unknown[]): this {
    return this._then(extend, parseCriteria(given));
  }

  /** Extends the latest `on`, `where` or `having` with OR, under SQL's own precedence, or starts a `where`. */
  or<T>(expression: Expression<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  or(criterion: Criterion, ...more: Member[]): this;
  or(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  or<T>(expression: Expression<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  or(...given: unknown[]): this {
    return this._then(extendWithOr, parseCriteria(given));
  }
}

/** The step of an `orderBy` call. */
export function addOrder(model: { orderBy: readonly SortKey[] }, keys: readonly SortKey[]): void {
  model.orderBy = joined(model.orderBy, keys);
}

/** The step of a `limit` call. `undefined` changes nothing, and anything else is kept, to be checked at render. */
export function setLimit(model: { limit: number | undefined }, count: number | undefined): void {
  if (count !== undefined) model.limit = count;
}

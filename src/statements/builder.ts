import type { NullCondition } from "../conditions/nulls.ts";
import type { Draft } from "../core/construction.ts";
import type { Subject } from "../core/decimal_types.ts";
import type { Expression, SortKey } from "../core/expression.ts";
import { append, joined } from "../core/lists.ts";
import { Part, Stage } from "../core/part.ts";
import { checkSettings, type Settings } from "../core/settings.ts";
import type { Declarable } from "../core/with.ts";
import type { Writer } from "../core/writer.ts";
import { type ConditionFor, parseCriteria } from "../criteria/arguments.ts";
import type { Criterion, CriterionModel, Member } from "../criteria/predicate.ts";
import type { Table } from "../schema/table_types.ts";
import { type Rendered, renderStatement } from "../strategies/rendered.ts";
import type { Strategy } from "../strategies/strategy.ts";
import { type Restriction, restriction } from "./restrictions.ts";
import { commonSourceOf, type Source } from "./sources/source.ts";

/** What a statement is, as read-only data: the input of a renderer. */
export abstract class StatementModel<out Output = Rendered> extends Part {
  /** The statement's own settings. */
  declare readonly settings: Settings | undefined;
  /** The common table expressions that `with` declares. */
  declare readonly with: readonly Source[];
  /** @internal Those, and the ones that its sources read. */
  declare readonly _commonTables: readonly Declarable[];

  /** Gives the SQL text and the values to bind. */
  render(strategy: Strategy): Output {
    return renderStatement(this, strategy) as Output;
  }

  /** Returns the model itself, so that it can stand wherever its builder can. */
  build(): this {
    return this;
  }

  /** @internal */
  override get _description(): string {
    return "a write";
  }

  /** @internal Its text inside another statement. */
  abstract _write(w: Writer): string;

  /** @internal Its text as a statement of its own. */
  abstract _writeOutermost(w: Writer): string;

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
 * A statement in the making: a chain of steps, newest first. A call adds one builder and copies nothing, so builders that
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

  /** Declares common table expressions that nothing need read, as one that writes may be. Calls add up. */
  with(...ctes: Table[]): this {
    const sources = ctes.map(commonSourceOf);
    return this._then((model) => {
      const draft = model as Draft<StatementModel<unknown>>;
      draft.with = joined(draft.with, sources);
      draft._commonTables = joined(draft._commonTables, sources.flatMap((source) => source._relation.commonTables));
    });
  }

  /** @internal */
  override get _description(): string {
    return "a write";
  }

  /** @internal The builder that has one more step. */
  abstract _then<Given>(step: Step<Model, Given>, given?: Given): this;
}

type AnyBuilder = Builder<StatementModel<unknown>>;

/** Runs the steps up to `last`. Recursion needs no list of them, but a long chain would overflow the stack. */
function runSteps(last: AnyBuilder, depth: number): unknown {
  const previous = last._previous;
  if (depth < 32) return runStep(previous && runSteps(previous, depth + 1), last);
  const chain = [];
  for (let each: AnyBuilder | undefined = last; each; each = each._previous) chain.push(each);
  return chain.reduceRight(runStep, undefined);
}

function runStep(model: unknown, each: AnyBuilder): unknown {
  return each._step(model as never, each._given as never) ?? model;
}

/** Makes the builder that runs `step` after those of `previous`. */
export function nextBuilder<B extends AnyBuilder>(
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
  /** @internal The restriction that `.and()` and `.or()` extend. */
  declare readonly _latest: Restriction | undefined;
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
  // Each build makes its own restrictions, so no other model holds this one.
  if (model._latest) (model._latest.members as Member[]).push({ connector, criterion });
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
  where<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  where(...given: unknown[]): this {
    return this._then(restrict, parseCriteria(given, true));
  }

  /** Extends the latest `on`, `where` or `having` with AND, or starts a `where`. */
  and<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  and(criterion: Criterion, ...more: Member[]): this;
  and(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  and<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  and(...given: unknown[]): this {
    return this._then(extend, parseCriteria(given));
  }

  /** Extends the latest `on`, `where` or `having` with OR, under SQL's own precedence, or starts a `where`. */
  or<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
  or(criterion: Criterion, ...more: Member[]): this;
  or(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  or<T>(expression: Subject<T>, condition: ConditionFor<T>, ...more: Member[]): this;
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

import type { Subject } from "../core/decimal_types.ts";
import type { NullCondition } from "../conditions/nulls.ts";
import type { Expression } from "../core/expression.ts";
import type { Tag } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";
import { type ConditionFor, parseCriteria } from "../criteria/arguments.ts";
import { joinAll } from "../criteria/group.ts";
import type { Criterion, CriterionModel, Member } from "../criteria/predicate.ts";
import type { Outcome } from "./computed.ts";
import { Windowed, type WindowedCall, type WindowRules } from "./windowed.ts";

/** Writes the parts of an aggregate that say which rows it takes. Each must be called at the place where it stands. */
export interface AggregatedRows {
  /** The argument that `write` gives, or else that of `count(*)`. */
  argument(write?: () => string): string;
  /** What follows the call: FILTER and OVER, or nothing. `also` writes one more test for the FILTER, outside MySQL. */
  clauses(also?: () => string): string;
}

/** Writes the call of an aggregate. */
export type AggregateCall = (w: Writer, rows: AggregatedRows) => string;

function filtering(call: AggregateCall, filter?: CriterionModel): WindowedCall {
  return (w, over) => {
    // MySQL has no FILTER. Aggregates skip nulls, so there the argument is made null for the other rows.
    const inArgument = w.dialect.id === "mysql";
    return call(w, {
      argument(write): string {
        const test = inArgument && filter?._write(w);
        return test ? `case when ${test.text} then ${write?.() ?? 1} end` : write?.() ?? "*";
      },
      clauses(also): string {
        const own = also?.(), given = !inArgument && filter?._write(w);
        const test = own && given ? `${own} and (${given.text})` : given ? given.text : own;
        return (test ? ` filter (where ${test})` : "") + over();
      },
    });
  };
}

/** An aggregate, which can also be computed over a window. */
export class Aggregated<out T = unknown> extends Windowed<T> {
  /** @internal Its call, before any filter. */
  declare readonly _aggregate: AggregateCall;
  /** @internal */
  declare readonly _filter: CriterionModel | undefined;

  /** @internal */
  constructor(
    name: string,
    operands: readonly unknown[],
    like: Outcome,
    nullable: boolean,
    call: AggregateCall,
    rules?: WindowRules,
  ) {
    super(name, operands, like, nullable, filtering(call), rules);
    this._aggregate = call;
  }

  /** Takes only the rows that meet the criterion, or all rows if it drops. Calls add up. */
  filterWhere<Value>(expression: Subject<Value>, condition: ConditionFor<Value>, ...more: Member[]): this;
  filterWhere(criterion: Criterion, ...more: Member[]): this;
  filterWhere(expression: Expression, condition: NullCondition, ...more: Member[]): this;
  filterWhere<Value>(expression: Subject<Value>, condition: ConditionFor<Value>, ...more: Member[]): this;
  filterWhere(...given: unknown[]): this {
    const criterion = parseCriteria(given);
    const filter = this._filter ? joinAll("and", [this._filter, criterion]) : criterion;
    const call = filtering(this._aggregate, filter);
    const filtered = this._with("operands", [...this.operands, criterion])._with("_filter", filter)._with(
      "_call",
      call,
    );
    return this.window ? filtered.over(this.window) : filtered._with("_text", (w: Writer) => call(w, () => ""));
  }
}

/** An aggregate of type `T`, with its key in a row and whether it may be null. */
export type Aggregate<T, Key, Flags = never> = Aggregated<T> & Tag<Key, never, Flags>;

import type { DecimalIf, Subject, TakesNumbers } from "../core/decimal_types.ts";
import type { Condition } from "../conditions/condition.ts";
import { writeIn } from "../core/conversion.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import type { Base } from "../core/tags.ts";
import { INTEGER, REAL, type ValueType } from "../core/value_type.ts";
import { type ConditionFor, parseCriteria } from "../criteria/arguments.ts";
import { type Aggregate, type AggregateCall, Aggregated } from "./aggregated.ts";
import { numberLike, type Numeric, numeric, withKind } from "./arithmetic.ts";
import { Computed, inCommonForm, ofType, type Outcome } from "./computed.ts";
import { writeIndicator } from "./whether.ts";
import type { WindowRules } from "./windowed.ts";

const COUNT: Outcome = /* @__PURE__ */ ofType(INTEGER);

const DISTINCT: WindowRules = { refusal: () => "count the groups in a subquery" };

function aggregate(name: string, of: Expression, like: Outcome, nullable: boolean): never {
  const call: AggregateCall = (w, rows) => `${name}(${rows.argument(() => of._write(w))})${rows.clauses()}`;
  return new Aggregated(name, [of], like, nullable, call) as never;
}

/** The type in which the values of `of` are told apart and sorted. Marks and times in any zone are not as stored. */
function comparedType({ _type: type }: Expression): ValueType {
  return type.kind === "boolean" || type.storedAs?.[0] === "anyOffset" ? inCommonForm(type) : type;
}

/** PostgreSQL's `min` and `max` take no boolean, so it is given the aggregate `ofBooleans`. */
function extreme(name: string, ofBooleans: string, of: Expression): never {
  const type = comparedType(of);
  return new Aggregated(name, [of], { _type: type, _column: of._column }, true, (w, rows) => {
    const sqlName = w.dialect.id === "postgres" && type.kind === "boolean" ? ofBooleans : name;
    // A decimal of a table of values is text on SQLite, and only as a key is it a number.
    const needsKey = type.kind === "decimal" && of._column === of && of._computed;
    return `${sqlName}(${rows.argument(() => needsKey ? of._asKey(w) : writeIn(w, type, of))})${rows.clauses()}`;
  }) as never;
}

/** The number of rows or, given an expression, of those in which it is not null. */
export function count(...of: [expression?: Expression]): Aggregate<number, "count"> {
  if (of.length) return aggregate("count", expectExpression(of[0]), COUNT, false);
  return new Aggregated("count", [], COUNT, false, (_w, rows) => `count(${rows.argument()})${rows.clauses()}`) as never;
}

/** The number of different values, null aside. */
export function countDistinct(expression: Expression): Aggregate<number, "countDistinct"> {
  const of = expectExpression(expression);
  const call: AggregateCall = (w, rows) =>
    `count(distinct ${rows.argument(() => writeIn(w, comparedType(of), of))})${rows.clauses()}`;
  return new Aggregated("countDistinct", [of], COUNT, false, call, DISTINCT) as never;
}

function rowsMeeting(expression: Expression, condition: Condition): never {
  const criterion = parseCriteria([expression, condition]);
  const oneIfMet = new Computed(
    "case",
    [criterion],
    COUNT,
    false,
    (w) => writeIndicator(w, "sum", criterion, "1", "0"),
  );
  return aggregate("sum", oneIfMet, COUNT, true);
}

/** How many rows meet the condition. It is null when there is no row. */
export function sum<T>(expression: Subject<T>, condition: ConditionFor<T>): Aggregate<number, "sum", "null">;
/** The total, in the operand's own type. It is null when there is no value. */
export function sum<T extends Numeric>(expression: Expression<T>): Aggregate<Base<T>, "sum", "null"> & DecimalIf<T>;
export function sum(expression: Expression, condition?: Condition): never {
  // A number is the position that `columns.map(sum)` passes.
  if (condition !== undefined && typeof condition !== "number") return rowsMeeting(expression, condition);
  const of = numeric("sum", expectExpression(expression));
  return aggregate("sum", of, numberLike(of), true);
}

/** The mean: a decimal for decimals, and otherwise a number. It is null when there is no value. */
export function avg<T extends Numeric>(
  expression: Expression<T>,
): Aggregate<T extends string ? string : number, "avg", "null"> & DecimalIf<T> {
  const of = numeric("avg", expectExpression(expression));
  return aggregate("avg", of, of._type.kind === "decimal" ? of : withKind(of, REAL), true);
}

/** The smallest decimal, or null when there is none. */
export function min(expression: Expression<string> & TakesNumbers): Aggregate<string, "min", "null"> & TakesNumbers;
/** The smallest value, or null when there is none. */
export function min<T>(expression: Expression<T>): Aggregate<T, "min", "null">;
export function min(expression: Expression): never {
  return extreme("min", "bool_and", expectExpression(expression));
}

/** The largest decimal, or null when there is none. */
export function max(expression: Expression<string> & TakesNumbers): Aggregate<string, "max", "null"> & TakesNumbers;
/** The largest value, or null when there is none. */
export function max<T>(expression: Expression<T>): Aggregate<T, "max", "null">;
export function max(expression: Expression): never {
  return extreme("max", "bool_or", expectExpression(expression));
}

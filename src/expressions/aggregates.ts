import { expectExpression, type Expression } from "../core/expression.ts";
import type { Base } from "../core/tags.ts";
import { INTEGER, REAL } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { type Numeric, numeric, withKind } from "./arithmetic.ts";
import { ofType, type Outcome } from "./computed.ts";
import { type Aggregate, Windowed } from "./windows.ts";

const COUNT: Outcome = /* @__PURE__ */ ofType(INTEGER);

function aggregate(name: string, sqlName: string, of: Expression, like: Outcome, nullable: boolean): never {
  return new Windowed(name, [of], like, nullable, (w) => `${sqlName}(${of._write(w)})`) as never;
}

/** PostgreSQL's `min` and `max` take no boolean, so it is given the aggregate `ofBooleans`. */
function extreme(name: string, ofBooleans: string, of: Expression): never {
  const write = (w: Writer): string =>
    `${w.dialect.id === "postgres" && of._type.kind === "boolean" ? ofBooleans : name}(${of._write(w)})`;
  return new Windowed(name, [of], of, true, write) as never;
}

/** The number of rows or, given an expression, of those in which it is not null. */
export function count(...of: [expression?: Expression]): Aggregate<number, "count"> {
  if (of.length) return aggregate("count", "count", expectExpression(of[0]), COUNT, false);
  return new Windowed("count", [], COUNT, false, () => "count(*)") as never;
}

/** The number of different values, null aside. */
export function countDistinct(expression: Expression): Aggregate<number, "countDistinct"> {
  const of = expectExpression(expression), write = (w: Writer): string => `count(distinct ${of._write(w)})`;
  return new Windowed("countDistinct", [of], COUNT, false, write, { distinct: true }) as never;
}

/** The total, in the operand's own type. It is null when there is no value. */
export function sum<T extends Numeric>(expression: Expression<T>): Aggregate<Base<T>, "sum", "null"> {
  const of = numeric("sum", expectExpression(expression));
  return aggregate("sum", "sum", of, of._type.kind === "any" ? withKind(of, REAL) : of, true);
}

/** The mean: a decimal for decimals, and otherwise a number. It is null when there is no value. */
export function avg<T extends Numeric>(
  expression: Expression<T>,
): Aggregate<T extends string ? string : number, "avg", "null"> {
  const of = numeric("avg", expectExpression(expression));
  return aggregate("avg", "avg", of, of._type.kind === "decimal" ? of : withKind(of, REAL), true);
}

/** The smallest value, or null when there is none. */
export function min<T>(expression: Expression<T>): Aggregate<T, "min", "null"> {
  return extreme("min", "bool_and", expectExpression(expression));
}

/** The largest value, or null when there is none. */
export function max<T>(expression: Expression<T>): Aggregate<T, "max", "null"> {
  return extreme("max", "bool_or", expectExpression(expression));
}

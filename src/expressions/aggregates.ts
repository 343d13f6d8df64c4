import { expectExpression, type Expression } from "../core/expression.ts";
import { between, type Phrase } from "../core/phrase.ts";
import type { Base } from "../core/tags.ts";
import { INTEGER, REAL } from "../core/value_type.ts";
import { type Numeric, numeric, withKind } from "./arithmetic.ts";
import { ofType, type Outcome } from "./computed.ts";
import { type Aggregate, NewWindowed } from "./windows.ts";

const COUNT: Outcome = /* @__PURE__ */ ofType(INTEGER);

const COUNT_OF = /* @__PURE__ */ between("count(", ")");
const COUNT_DISTINCT = /* @__PURE__ */ between("count(distinct ", ")");
const SUM = /* @__PURE__ */ between("sum(", ")");
const AVG = /* @__PURE__ */ between("avg(", ")");

function aggregate(name: string, call: Phrase, of: Expression, like: Outcome, nullable: boolean): never {
  return new NewWindowed(name, [of], like, nullable, (w) => of._say(w, call)) as never;
}

function extreme(name: string, ofBooleans: string, of: Expression): never {
  return new NewWindowed(name, [of], of, true, (w) => {
    return `${w.dialect.lacksBooleanExtremes && of._type.kind === "boolean" ? ofBooleans : name}(${of._write(w)})`;
  }) as never;
}

/** The number of rows or, given an expression, of those in which it is not null. */
export function count(...of: [expression?: Expression]): Aggregate<number, "count"> {
  if (of.length) return aggregate("count", COUNT_OF, expectExpression(of[0]), COUNT, false);
  return new NewWindowed("count", [], COUNT, false, () => "count(*)") as never;
}

/** The number of different values, null aside. */
export function countDistinct(expression: Expression): Aggregate<number, "countDistinct"> {
  return aggregate("countDistinct", COUNT_DISTINCT, expectExpression(expression), COUNT, false);
}

/** The total, in the operand's own type. It is null when there is no value. */
export function sum<T extends Numeric>(expression: Expression<T>): Aggregate<Base<T>, "sum", "null"> {
  const of = numeric("sum", expectExpression(expression));
  return aggregate("sum", SUM, of, of._type.kind === "any" ? withKind(of, REAL) : of, true);
}

/** The mean: a decimal for decimals, and otherwise a number. It is null when there is no value. */
export function avg<T extends Numeric>(
  expression: Expression<T>,
): Aggregate<T extends string ? string : number, "avg", "null"> {
  const of = numeric("avg", expectExpression(expression));
  return aggregate("avg", AVG, of, of._type.kind === "decimal" ? of : withKind(of, REAL), true);
}

/** The smallest value, or null when there is none. */
export function min<T>(expression: Expression<T>): Aggregate<T, "min", "null"> {
  return extreme("min", "bool_and", expectExpression(expression));
}

/** The largest value, or null when there is none. */
export function max<T>(expression: Expression<T>): Aggregate<T, "max", "null"> {
  return extreme("max", "bool_or", expectExpression(expression));
}

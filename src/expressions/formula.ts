/** SQL that a function puts together at render, from its operands and from values that it makes itself. */

import { conversion, wrap } from "../core/conversion.ts";
import type { Expression } from "../core/expression.ts";
import { fillStandIns, standIn } from "../core/template.ts";
import type { ValueType } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { Computed } from "./computed.ts";
import { contents } from "./contents.ts";

/** Gives the stand-in for an expression, which is then written wherever that stand-in ends up. */
export type Place = (operand: Expression) => string;

/** Whether `operand` may hold an aggregate or a window function, which would mean something else in a subquery. */
function isTiedToItsQuery(operand: Expression): boolean {
  return contents(operand).some((part) => part instanceof Computed && part._mayAggregate);
}

/**
 * Writes the text that `formula` gives. With `namesRepeats`, a computed operand that it uses several times is computed
 * once, in a subquery. Without that, nested calls would grow exponentially.
 */
export function writeFormula(
  w: Writer,
  formula: (place: Place) => string,
  namesRepeats: boolean = w.dialect.id === "sqlite",
): string {
  const operands: Expression[] = [];
  const text = formula((operand) =>
    standIn(operands.includes(operand) ? operands.indexOf(operand) : operands.push(operand) - 1)
  );
  const write = (at: number): string => operands[at]!._operand(w);
  const isRepeated = (at: number): boolean => text.indexOf(standIn(at)) !== text.lastIndexOf(standIn(at));
  const isWorthNaming = (at: number): boolean => operands[at] instanceof Computed && !operands[at]._isLiteral;
  const named = namesRepeats ? [...operands.keys()].filter((at) => isRepeated(at) && isWorthNaming(at)) : [];
  if (!named.length || operands.some(isTiedToItsQuery)) return fillStandIns(text, write);

  const result = fillStandIns(text, (at) => named.includes(at) ? `_once._${at}` : write(at));
  const columns = named.map((at) => `${write(at)} as _${at}`).join(", ");
  // The offset keeps PostgreSQL from putting the copies back.
  return `(select ${result} from (select ${columns}${w.dialect.id === "postgres" ? " offset 0" : ""}) as _once)`;
}

/** `expression` in the stored form of `type`, for the dialect of `w`. */
export function inForm(w: Writer, type: ValueType, expression: Expression): Expression {
  const wrapper = conversion(w, expression._type, type);
  if (!wrapper) return expression;
  const write = (inner: Writer): string => writeFormula(inner, (place) => wrap(wrapper, () => place(expression)));
  return new Computed(expression.name, [expression], { _type: type }, expression._nullable, write);
}

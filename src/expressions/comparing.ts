/** The functions that compare their operands, and give one of them. */

import { present } from "../conditions/condition.ts";
import { comparesPlainly, writeComparison } from "../conditions/operators.ts";
import type { TakesNumbers } from "../core/decimal_types.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import { snapshot } from "../core/part.ts";
import { writeOperand } from "../core/query.ts";
import type { Base, SourceOf } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";
import type { OperandType } from "./arithmetic.ts";
import { choiceBeside, writeChoice } from "./choices.ts";
import { commonOutcome, Computed, type Derived, inCommonForm, operand, type Outcome } from "./computed.ts";
import type { LastCertain } from "./conversion.ts";
import { inForm, writeFormula } from "./formula.ts";

/** What can stand beside `First`: a value or an expression of its base type, and beside a decimal a number. */
export type Alike<First extends Expression> =
  | Expression<Base<First["_value"]>>
  | Base<First["_value"]>
  | (First extends TakesNumbers ? number : never);

/** The mark of a decimal, if `First` has it. */
export type DecimalLike<First> = First extends TakesNumbers ? TakesNumbers : unknown;

/** `first`, or null where it equals `second`. As a divisor, `nullIf(x, 0)` avoids a division by zero. */
export function nullIf<First extends Expression>(
  first: First,
  second: Alike<First>,
): Derived<First["_value"], "nullIf", never, "null"> & DecimalLike<First> {
  const of = expectExpression(first), other = snapshot<unknown>(present(of, second));
  const node = new Computed("nullIf", [of, operand("nullIf", other, of)], of, true, (w) => {
    // SQLite's nullif does not take a number and its text for equal, and a decimal or a bigint may travel as text.
    // Oracle MySQL's can drop the fraction of a second.
    const isPlain = !/decimal|bigint|timestamp/.test(of._type.kind) && comparesPlainly(w, of, "=", [other]);
    if (isPlain) return `nullif(${of._write(w)}, ${writeOperand(w, of, other)})`;
    return `case when ${writeComparison(w, of, "=", other)} then null else ${of._write(w)} end`;
  });
  node._choices = [of];
  return node as never;
}

/** Picks one of its operands, skipping nulls. It is null only when all are. */
export type Extreme<Name> = <First extends Expression, const Rest extends [Alike<First>, ...Alike<First>[]]>(
  first: First,
  ...rest: Rest
) =>
  & DecimalLike<First>
  & Derived<
    First extends TakesNumbers ? string : First["_value"] | OperandType<Rest[number]>,
    Name,
    SourceOf<LastCertain<[First, ...Rest]>>,
    [LastCertain<[First, ...Rest]>] extends [never] ? "null" : never
  >;

/** MySQL's and SQLite's functions give null if any operand is. So each null gives way to one of the others. */
function writeSkippingNulls(w: Writer, sqlName: string, { _type: type }: Outcome, operands: Expression[]): string {
  return writeFormula(w, (place) => {
    const placed = operands.map((each) => place(inForm(w, type, each)));
    const certain = placed.filter((_, at) => operands[at]!._isLiteral && !operands[at]!._nullable).slice(0, 1);
    const filled = placed.map((each) => {
      const others = (certain.length ? certain : placed).filter((other) => other !== each);
      const choice = others.length ? `coalesce(${[each, ...others].join(", ")})` : each;
      // SQLite may hold a decimal as text, and would compare it as such.
      return w.dialect.id === "sqlite" && type.kind === "decimal" ? `cast(${choice} as numeric)` : choice;
    });
    return `${sqlName}(${filled.join(", ")})`;
  });
}

function extreme<Fn>(name: string, onSqlite: string): Fn {
  return ((first: unknown, ...rest: unknown[]) => {
    const given = expectExpression(first), lead = given._with("_type", inCommonForm(given._type));
    if (!rest.length) throw new InvalidSqlError(`Cannot call ${name} with one operand: give at least two`);
    if (given._type.kind === "json") {
      throw new InvalidSqlError(`Cannot apply ${name} to ${given._label}: use jsonValue`);
    }
    const later = rest.map((each) => choiceBeside(name, lead, each)), operands = [given, ...later];
    const common = commonOutcome(operands), like = { _type: inCommonForm(common._type), _column: common._column };
    const node = new Computed(name, operands, like, operands.every((each) => each._nullable), (w) => {
      const { id } = w.dialect;
      if (id === "mysql" || id === "sqlite") {
        return writeSkippingNulls(w, id === "mysql" ? name : onSqlite, like, operands);
      }
      return `${name}(${commaList(operands, (each) => writeChoice(w, like._type, each))})`;
    });
    node._choices = operands;
    return node;
  }) as Fn;
}

/** The largest of its operands, skipping nulls on every database. */
export const greatest: Extreme<"greatest"> = /* @__PURE__ */ extreme("greatest", "max");
/** The smallest of its operands, skipping nulls on every database. */
export const least: Extreme<"least"> = /* @__PURE__ */ extreme("least", "min");

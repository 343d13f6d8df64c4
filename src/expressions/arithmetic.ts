import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import { unfit } from "../core/part.ts";
import type { Base, NullFlag, SourceOf, Typed } from "../core/tags.ts";
import { BIGINT, DECIMAL, REAL, typeOfValue, type ValueType } from "../core/value_type.ts";
import { anyNullable, commonOutcome, Computed, type Derived, ofType, operand, type Outcome } from "./computed.ts";

/** What arithmetic works on. A string is a decimal. */
export type Numeric = number | bigint | string;

/** The value type of an operand, which is an expression or a plain value. */
export type OperandType<O> = O extends Typed ? O["_value"] : O;

/** The type that holds all of `T` exactly: a decimal, else a bigint, else a number. */
export type Widest<T> = [Extract<T, string>] extends [never] ? ([Extract<T, bigint>] extends [never] ? number : bigint)
  : string;

/** What may follow `First` in arithmetic. Only a decimal takes a plain string. */
export type LaterOperand<First extends Typed> = Expression<Numeric> | number | bigint | Base<First["_value"]>;

/** Joins two or more operands with one operator. */
export type Arithmetic<Name, Never = never, Flags = never> = <
  First extends Expression<Numeric>,
  Rest extends [LaterOperand<First>, ...LaterOperand<First>[]],
>(first: First, ...rest: Rest) => Derived<
  Widest<Exclude<First["_value"] | OperandType<Rest[number]>, Never>>,
  Name,
  SourceOf<First | Rest[number]>,
  NullFlag<First | Rest[number]> | Flags
>;

/** Whether an expression's values pass through a conversion of the user's. */
function converts({ _type }: Outcome): boolean {
  return !!(_type.toDatabase ?? _type.convert);
}

/** `like` with another kind. A type handler expects its own kind, so it can only go from integers to other numbers. */
export function withKind(like: Outcome, type: ValueType): Outcome {
  const { kind, toDatabase } = like._type;
  if (kind === type.kind || toDatabase && !(kind === "integer" && type === REAL)) return like;
  return { _type: { ...like._type, ...type }, _column: like._column };
}

/** What a plain `value` is taken as beside `lead`: one of its values, but a real if it is a fraction beside integers. */
export function outcomeBeside(lead: Expression, value: unknown): Outcome {
  return lead._type.kind === "integer" && typeOfValue(value) === REAL ? withKind(lead, REAL) : lead;
}

const NUMERIC = ["integer", "real", "decimal", "bigint", "any"];

/** Returns `expression` unless its values are known not to be numbers. */
export function numeric(name: string, expression: Expression): Expression {
  if (NUMERIC.includes(expression._type.kind)) return expression;
  throw new InvalidSqlError(`Cannot apply ${name} to ${expression._label}, which is not a number: cast it first`);
}

function infix(name: string, operator: string, operands: Expression[], like: Outcome, nullable: boolean): Computed {
  if (operands.length < 2) throw new InvalidSqlError(`Cannot call ${name} with one operand: give at least two`);
  return new Computed(name, operands, like, nullable || anyNullable(operands), (w) => {
    let text = "(" + operands[0]!._operand(w);
    for (let i = 1; i < operands.length; i++) text += operator + operands[i]!._operand(w);
    return text + ")";
  });
}

/** Whose conversions the result has: those of the operand with a type handler, if any. A ratio of two has none. */
function unitOf(name: string, operands: readonly Expression[]): Outcome {
  const handled = operands.filter((each) => each._type.fromDatabase), [unit] = handled;
  if (!unit) return operands[0]!;
  if (name === "add" || name === "subtract") return commonOutcome(operands);
  const onTop = name === "multiply" || unit === operands[0];
  if (onTop && handled.length < 2) return unit;
  if (onTop && name === "divide" && handled.length === 2) return ofType(REAL);
  throw new InvalidSqlError(`Cannot ${name} by ${handled.at(-1)!._label}, which has a type handler: cast it first`);
}

function arithmetic<Fn>(name: string, operator: string): Fn {
  const divides = operator === " / ", additive = operator === " + " || operator === " - ";
  return ((given: unknown, ...rest: unknown[]) => {
    const first = numeric(name, expectExpression(given)), operands = [first];
    for (const later of rest) {
      // A term is in the first operand's unit, so its conversions apply. A factor is a bare number.
      if (additive && converts(first) || typeof later === "object") operands.push(operand(name, later, first));
      else if (typeof later === "number" || typeof later === "bigint") operands.push(operand(name, later));
      else if (first._type.kind === "decimal") operands.push(operand(name, later, ofType(DECIMAL)));
      else throw unfit(`${name} with ${first._label}`, "a number", later);
      numeric(name, operands.at(-1)!);
    }
    const has = (kind: string): boolean => operands.some((each) => each._type.kind === kind);
    const type = has("decimal") ? DECIMAL : divides ? REAL : has("bigint") ? BIGINT : has("real") && REAL;
    const unit = unitOf(name, operands);
    return infix(name, operator, operands, type ? withKind(unit, type) : unit, divides);
  }) as Fn;
}

/** `+`. The result is a decimal if any operand is, else a bigint if any is, else a number. */
export const add: Arithmetic<"add"> = /* @__PURE__ */ arithmetic("add", " + ");
/** `-`. */
export const subtract: Arithmetic<"subtract"> = /* @__PURE__ */ arithmetic("subtract", " - ");
/** `*`. */
export const multiply: Arithmetic<"multiply"> = /* @__PURE__ */ arithmetic("multiply", " * ");
/** `/`: the database's own quotient, whole or not. SQLite and MySQL give null for a division by zero. */
export const divide: Arithmetic<"divide", bigint, "null"> = /* @__PURE__ */ arithmetic("divide", " / ");

/**
 * Joins operands with an operator that has no function here, such as `%` or `&`. The result has the first operand's
 * type. The operator is made of symbols that start no comment, or is `div`, `mod` or `xor`.
 */
export function applyOperator<First extends Expression, Rest extends [unknown, ...unknown[]]>(
  operator: string,
  first: First,
  ...rest: Rest
): Derived<Base<First["_value"]>, "applyOperator", never, "null"> {
  const valid = typeof operator === "string" && /^([-+*/<>=~!@%^&|#]{1,4}|div|mod|xor)$/i.test(operator);
  if (!valid || /--|\/\*|\*\//.test(operator)) {
    throw new InvalidSqlError("Cannot apply this operator: give one such as % or &, or write it with the sql tag");
  }
  const lead = expectExpression(first);
  const operands = [lead, ...rest.map((later) => operand("applyOperator", later))];
  const fractional = lead._type.kind === "integer" &&
    (operator === "/" || rest.some((later) => typeOfValue(later) === REAL));
  const node = infix("applyOperator", ` ${operator} `, operands, fractional ? withKind(lead, REAL) : lead, true);
  return new Computed(node.name, [operator, ...operands], node, true, (w) => {
    // Outside PostgreSQL, # may start a comment and @ a variable.
    if (/[#@]/.test(operator) && w.dialect.id !== "postgres") {
      throw new InvalidSqlError(`Cannot write the operator ${operator} for ${w.dialect.name}: use the sql tag`);
    }
    return node._text(w);
  }) as never;
}

import type { DecimalIf } from "../core/decimal_types.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression } from "../core/expression.ts";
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

/** What arithmetic on `Operands` gives. */
export type ArithmeticResult<Name, Operands, Never, Flags> =
  & DecimalIf<Widest<Exclude<OperandType<Operands>, Never>>>
  & Derived<
    Widest<Exclude<OperandType<Operands>, Never>>,
    Name,
    SourceOf<Operands>,
    NullFlag<Operands> | Flags
  >;

/** Joins two or more operands with one operator. At least one must be an expression. */
export interface Arithmetic<Name, Never = never, Flags = never> {
  <Value extends Numeric, Rest extends [Expression<Numeric> | Numeric, ...(Expression<Numeric> | Numeric)[]]>(
    first: Value,
    ...rest: Rest & AfterValues<Value | Rest[number]>
  ): ArithmeticResult<Name, Value | Rest[number], Never, Flags>;
  <First extends Expression<Numeric>, Rest extends [LaterOperand<First>, ...LaterOperand<First>[]]>(
    first: First,
    ...rest: Rest
  ): ArithmeticResult<Name, First | Rest[number], Never, Flags>;
}

/** `never` unless `Operands` hold an expression, and a decimal one if they hold a plain string. */
export type AfterValues<Operands> = [
  Extract<Operands, [Extract<Operands, string>] extends [never] ? Typed : Typed<string>>,
] extends [never] ? never
  : unknown;

/** Whether an expression's values pass through a conversion of the user's. */
function converts({ _type }: Outcome): boolean {
  return !!(_type.toDatabase ?? _type.convert);
}

/** `like` with another kind. A type handler expects its own kind, so it can only go from integers to other numbers. */
export function withKind(like: Outcome, type: ValueType): Outcome {
  const { kind, toDatabase, sqlType } = like._type;
  // What is computed from a four-byte float may be a double, so that declaration is dropped.
  const widens = type === REAL && (kind === "integer" || kind === "real" && sqlType);
  if (!widens && (kind === type.kind || toDatabase)) return like;
  return { _type: { ...like._type, ...type }, _column: like._column };
}

/**
 * The outcome of a numeric function that keeps the kind of `of`. A fragment of no known kind is read as a real, since
 * drivers differ in what they make of the result.
 */
export function numberLike(of: Outcome): Outcome {
  return of._type.kind === "any" || of._type.kind === "real" ? withKind(of, REAL) : of;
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
    let text = operands[0]!._operand(w);
    // SQLite keeps a whole decimal, such as 10.00, as an integer, and would drop the remainder.
    if (operator === " / " && w.dialect.id === "sqlite" && like._type.kind === "decimal") {
      text = `cast(${text} as real)`;
    }
    for (let i = 1; i < operands.length; i++) text += operator + operands[i]!._operand(w);
    return `(${text})`;
  });
}

/** Whose conversions the result has: those of the operand with a type handler, if any. A ratio of two has none. */
function unitOf(name: string, operands: readonly Expression[], lead: Expression): Outcome {
  const handled = operands.filter((each) => each._type.fromDatabase), [unit] = handled;
  if (!unit) return lead;
  if (name === "add" || name === "subtract") return commonOutcome(operands);
  const onTop = name === "multiply" || unit === operands[0];
  if (onTop && handled.length < 2) return unit;
  if (onTop && name === "divide" && handled.length === 2) return ofType(REAL);
  throw new InvalidSqlError(`Cannot ${name} by ${handled.at(-1)!._label}, which has a type handler: cast it first`);
}

/** An operand of arithmetic whose first expression is `lead`. */
function numericOperand(name: string, given: unknown, lead: Expression): Expression {
  // A term is in the unit of the expression beside it, so that one's conversions apply. A factor is a bare number.
  const isTerm = name === "add" || name === "subtract";
  if (isTerm && converts(lead) || typeof given === "object") return numeric(name, operand(name, given, lead));
  if (typeof given === "number" || typeof given === "bigint") return operand(name, given);
  if (lead._type.kind === "decimal") return operand(name, given, ofType(DECIMAL));
  throw unfit(`${name} with ${lead._label}`, "a number", given);
}

function arithmetic<Fn>(name: string, operator: string): Fn {
  const divides = name === "divide";
  return ((...given: unknown[]) => {
    const lead = numeric(name, expectExpression(given.find((each) => each instanceof Expression) ?? given[0]));
    const operands = given.map((each) => numericOperand(name, each, lead));
    const has = (kind: string): boolean => operands.some((each) => each._type.kind === kind);
    const type = has("decimal") ? DECIMAL : divides ? REAL : has("bigint") ? BIGINT : has("real") && REAL;
    const unit = unitOf(name, operands, lead);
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

import type { TakesNumbers } from "../core/decimal_types.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import { parseSqlType } from "../core/sql_type.ts";
import type { Base, NullFlag, SourceOf } from "../core/tags.ts";
import * as types from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import type { OperandType } from "./arithmetic.ts";
import { choiceBeside, writeChoice } from "./choices.ts";
import { commonOutcome, Computed, type Derived, ofType } from "./computed.ts";

/** The last of `Operands` that cannot be null, or `never`. */
export type LastCertain<Operands> = Operands extends readonly [...infer Earlier, infer Last]
  ? ([NullFlag<Last>] extends [never] ? Last : LastCertain<Earlier>)
  : never;

/** The first of `Operands` that is not null, which is a `T`. */
export type Coalesced<T, Operands> = Derived<
  T,
  "coalesce",
  SourceOf<LastCertain<Operands>>,
  [LastCertain<Operands>] extends [never] ? "null" : never
>;

/** The first of some decimals that is not null. A plain one may be a number. */
export function coalesce<
  First extends Expression<string> & TakesNumbers,
  const Rest extends (Expression<string> | string | number)[],
>(
  first: First,
  ...rest: Rest
): Coalesced<string, [First, ...Rest]> & TakesNumbers;
/** The first operand that is not null. */
export function coalesce<
  First extends Expression,
  const Rest extends (Expression<Base<First["_value"]>> | Base<First["_value"]>)[],
>(first: First, ...rest: Rest): Coalesced<First["_value"] | OperandType<Rest[number]>, [First, ...Rest]>;
export function coalesce(first: Expression, ...rest: unknown[]): never {
  const lead = expectExpression(first);
  if (!rest.length) throw new InvalidSqlError("Cannot call coalesce with one operand: give at least two");
  const operands = [lead, ...rest.map((later) => choiceBeside("coalesce", lead, later))];
  const nullable = operands.every((each) => each._nullable);
  const like = commonOutcome(operands);
  const write = (w: Writer): string => `coalesce(${commaList(operands, (each) => writeChoice(w, like._type, each))})`;
  const node = new Computed("coalesce", operands, like, nullable, write);
  node._choices = operands;
  return node as never;
}

/** The value type of each SQL type that `cast` knows, by the type's first word. */
export interface CastTypes {
  int: number;
  integer: number;
  smallint: number;
  signed: number;
  unsigned: number;
  real: number;
  float: number;
  double: number;
  bigint: bigint;
  decimal: string;
  numeric: string;
  text: string;
  char: string;
  character: string;
  varchar: string;
  uuid: string;
  boolean: boolean;
  date: string;
  timestamp: Date;
  timestamptz: Date;
  datetime: Date;
}

/** The first word of a SQL type. */
export type FirstWord<Type> = Type extends `${infer Word}${" " | "("}${string}` ? FirstWord<Word> : Type;

/** What a cast to `Type` reads as: `unknown` for a type that is not in {@link CastTypes}. */
export type CastType<Type extends string> = Type extends `${string}[]` ? unknown
  : FirstWord<Lowercase<Type>> extends infer Word extends keyof CastTypes ? CastTypes[Word]
  : unknown;

const CAST_TYPES: readonly [RegExp, types.ValueType][] = [
  [/^(int|integer|smallint|signed|unsigned)$/, types.INTEGER],
  [/^(real|float|double)$/, types.REAL],
  [/^bigint$/, types.BIGINT],
  [/^(decimal|numeric)$/, types.DECIMAL],
  [/^(text|char|character|varchar|uuid)$/, types.TEXT],
  [/^boolean$/, types.BOOLEAN],
  [/^date$/, types.DATE],
  [/^(timestamp|timestamptz|datetime)$/, types.TIMESTAMP],
];

/** `cast(x as type)`. The type is the database's own name for it, such as `"integer"` or `"decimal(10, 2)"`. */
export function cast<E extends Expression, Type extends string>(
  expression: E,
  type: Type,
): Derived<CastType<Type>, "cast", SourceOf<E>, NullFlag<E>> {
  const from = expectExpression(expression);
  const { word } = parseSqlType(type), known = CAST_TYPES.find(([words]) => words.test(word));
  const like = ofType(known ? known[1] : types.ANY);
  return new Computed("cast", [from, type], like, from._nullable, (w) => `cast(${from._write(w)} as ${type})`) as never;
}

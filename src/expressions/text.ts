import { expectExpression, type Expression } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import { wholeNumber } from "../core/part.ts";
import type { NullFlag, SourceOf } from "../core/tags.ts";
import { fillTemplate, type Spellings, templateFor } from "../core/template.ts";
import { INTEGER, TEXT } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { anyNullable, Computed, type Derived, ofType, operand, type Outcome } from "./computed.ts";
import { WrittenValue } from "./values.ts";

/** Text computed from `Operands`, null when any of them is. */
export type TextFrom<Name, Operands> = Derived<string, Name, SourceOf<Operands>, NullFlag<Operands>>;

/**
 * Changed text is no label or uuid any more, but keeps its column's hints and its converter. What a type handler would
 * make of it is unknown.
 */
export function textLike(expression: Expression): Outcome {
  const { _type, _column } = expression;
  const kept = _type.kind === "text" && !_type.fromDatabase ? _type : { spell: _type.spell };
  return { _type: { ...kept, ...TEXT }, _column };
}

/** Writes an argument that must be text. On PostgreSQL it may be an enum, a uuid or a placeholder of no type. */
export function asText(w: Writer, expression: Expression): string {
  if (w.dialect.id !== "postgres") return expression._write(w);
  const text = expression._operand(w);
  if (!(expression instanceof WrittenValue)) return text + "::text";
  // A cast binds more tightly than a minus sign.
  return expression._type.kind === "text" ? text : `(${text})::text`;
}

function call(name: string, given: unknown, positions: number[]): never {
  const text = expectExpression(given), rest = positions.map((position) => ", " + position).join("");
  const write = (w: Writer): string => `${name}(${asText(w, text)}${rest})`;
  return new Computed(name, [text, ...positions], textLike(text), text._nullable, write) as never;
}

/** The text in lower case. SQLite changes only ASCII letters. */
export function lower<E extends Expression<string>>(text: E): TextFrom<"lower", E> {
  return call("lower", text, []);
}

/** The text in upper case. SQLite changes only ASCII letters. */
export function upper<E extends Expression<string>>(text: E): TextFrom<"upper", E> {
  return call("upper", text, []);
}

/** `length` characters from `start`, which counts from 1; with no `length`, the rest. */
export function substring<E extends Expression<string>>(
  text: E,
  start: number,
  length?: number,
): TextFrom<"substring", E> {
  const positions = [wholeNumber(start, "the start of substring", 1)];
  if (length !== undefined) positions.push(wholeNumber(length, "the length of substring", 0));
  return call("substring", text, positions);
}

/** The text without the spaces at either end. Other white space stays. */
export function trim<E extends Expression<string>>(text: E): TextFrom<"trim", E> {
  return call("trim", text, []);
}

/** The number of characters in the text, each of which is one Unicode code point. */
export function length<E extends Expression<string>>(text: E): Derived<number, "length", SourceOf<E>, NullFlag<E>> {
  const of = expectExpression(text);
  const write = (w: Writer): string => `${w.dialect.id === "sqlite" ? "length" : "char_length"}(${asText(w, of)})`;
  return new Computed("length", [of], ofType(INTEGER), of._nullable, write) as never;
}

/** The text with `to` in place of each `from`, which is matched in its own letter case. */
export function replace<
  E extends Expression<string>,
  From extends Expression<string> | string,
  To extends Expression<string> | string,
>(text: E, from: From, to: To): TextFrom<"replace", E | From | To> {
  const operands = pieces("replace", text, [from, to]), replacement = operands[2]!;
  const writeCall = (w: Writer): string => `replace(${commaList(operands, (each) => asText(w, each))})`;
  const write = (w: Writer): string => {
    const mayBeNull = !replacement._isLiteral || replacement._nullable, { id } = w.dialect;
    // With nothing to replace, MySQL and SQLite give the text without seeing that the replacement is null.
    if (!mayBeNull || id !== "mysql" && id !== "sqlite") return writeCall(w);
    return `case when ${replacement._operand(w)} is not null then ${writeCall(w)} end`;
  };
  return new Computed("replace", operands, textLike(text), anyNullable(operands), write) as never;
}

function pieces(name: string, first: unknown, rest: readonly unknown[]): Expression[] {
  return [expectExpression(first), ...rest.map((later) => operand(name, later, ofType(TEXT)))];
}

const CONCAT: Spellings = {
  standard: (...pieces) => `concat(${pieces.join(", ")})`,
  mysql: (...pieces) => `concat_ws('', ${pieces.join(", ")})`,
  // SQLite has concat only from 3.44.
  sqlite: (...pieces) => `(${pieces.map((piece) => `ifnull(${piece}, '')`).join(" || ")}${pieces[1] ? "" : " || ''"})`,
};

const CONCATENATE: Spellings = {
  standard: (...pieces) => `(${pieces.join(" || ")})`,
  mysql: (...pieces) => `concat(${pieces.join(", ")})`,
};

/** Joins text, skipping nulls, on every database. */
export function concat(first: Expression, ...rest: (Expression | string)[]): Derived<string, "concat"> {
  const operands = pieces("concat", first, rest);
  return new Computed("concat", operands, textLike(first), false, (w) => {
    return fillTemplate(templateFor(w, "concat", CONCAT), operands.length, (at) => asText(w, operands[at]!));
  }) as never;
}

/** Joins text with `||`: null when any piece is, on every database. */
export function concatenate<First extends Expression, Rest extends (Expression | string)[]>(
  first: First,
  ...rest: Rest
): TextFrom<"concatenate", First | Rest[number]> {
  const operands = pieces("concatenate", first, rest);
  return new Computed("concatenate", operands, textLike(first), anyNullable(operands), (w) => {
    const write = (piece: Expression): string => w.dialect.id === "postgres" ? asText(w, piece) : piece._operand(w);
    return fillTemplate(templateFor(w, "concatenate", CONCATENATE), operands.length, (at) => write(operands[at]!));
  }) as never;
}

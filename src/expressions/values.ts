import { InvalidValueError } from "../core/errors.ts";
import { Part, unfit } from "../core/part.ts";
import type { OnlyColumn, Query } from "../core/query.ts";
import type { Base, Literal, NullFlag } from "../core/tags.ts";
import { ANY, DECIMAL, isText, TEXT, typeOfValue } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { bound, Computed, type Derived, ofType, scalar } from "./computed.ts";

/** What can be written into the text as it is. */
export type Constant = number | bigint | boolean | `${number}`;

/** A value that stands in the text. */
export class WrittenValue extends Computed {
  override get _isLiteral(): boolean {
    return true;
  }

  /** Bare, a number would be read as the position of a column, and anything else refused. */
  override _asKey(w: Writer): string {
    return w.dialect.id === "plain" ? this._write(w) : `coalesce(${this._write(w)}, null)`;
  }
}

/** A bound value, as an expression. */
export function value<T extends Literal>(given: T): Derived<Base<NonNullable<T>>, "value", never, NullFlag<T>> {
  if (given === undefined || given instanceof Part) throw unfit("value()", "a plain value", given);
  const node = bound(given);
  node._takenAs = (like) => bound(node.operands[0], like);
  return node as never;
}

/** A number or a boolean, written into the text. A number's own text, such as `"10.0"`, is a decimal. */
export function constant<T extends Constant>(given: T): Derived<Base<T>, "constant"> {
  const type = typeof given === "string" ? DECIMAL : typeOfValue(given);
  if (typeof given === "object" || type === ANY || !type.accepts(given)) {
    throw unfit(
      "a constant",
      "a finite number or its text, a bigint or a boolean; other text takes stringConstant",
      given,
    );
  }
  return new WrittenValue("constant", [given], ofType(type), false, () => `${given}`) as never;
}

/** Text, written into the statement as an escaped literal. */
export function stringConstant<T extends string>(text: T): Derived<T, "stringConstant"> {
  if (!isText(text)) throw unfit("a string constant", TEXT.wanted, text);
  if (text.includes("\0")) throw new InvalidValueError("Cannot write NUL in a string constant: remove it");
  const write = (w: Writer): string => w.dialect.literal(text) ?? w.parameters.add(text, "value");
  return new WrittenValue("stringConstant", [text], ofType(TEXT), false, write) as never;
}

/** The keyword `null`. */
export function nullConstant(): Computed {
  return new WrittenValue("constant", [null], ofType(ANY), true, () => "null");
}

/** A select of one column, as an expression. It is null when the select has no row. */
export function subQuery<Row>(select: Query<Row>): Derived<OnlyColumn<Row>, "subQuery", never, "null"> {
  return scalar(select) as never;
}

/** `abs`, `round`, `floor` and `ceil`. SQLite may be built without its math functions, so none of those is used. */

import type { DecimalIf } from "../core/decimal_types.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import { unfit } from "../core/part.ts";
import type { Base, NullFlag, SourceOf } from "../core/tags.ts";
import { type Spellings, templateFor } from "../core/template.ts";
import type { Writer } from "../core/writer.ts";
import { numberLike, type Numeric, numeric } from "./arithmetic.ts";
import { Computed, type Derived, spelled, writeTemplate } from "./computed.ts";

/** A number computed from `E`, of its type. */
export type NumberFrom<Name, E extends Expression> =
  & Derived<Base<E["_value"]>, Name, SourceOf<E>, NullFlag<E>>
  & DecimalIf<E["_value"]>;

/** MySQL's decimals have no more digits after the point. */
const MOST_DIGITS = 30;
/** A larger power of ten is no integer of 64 bits. */
const MOST_ZEROS = 18;

/** The operand of a function that rounds, and whether it is whole already. */
function roundable(name: string, given: unknown): { of: Expression; whole: boolean } {
  const of = numeric(name, expectExpression(given)), { kind, fromDatabase } = of._type;
  // What is stored may be in another unit than what is read, as cents are.
  if (fromDatabase) throw new InvalidSqlError(`Cannot ${name} ${of._label}, which has a type handler: cast it first`);
  return { of, whole: kind === "integer" || kind === "bigint" };
}

/** PostgreSQL would turn an integer into a double to round it, and lose digits. */
const UNCHANGED: Spellings = { standard: (x) => `(${x} + 0)` };

const ABS: Spellings = {
  standard: (x) => `abs(${x})`,
  // A decimal may be kept as text, of which abs would make a double even where it is whole.
  sqlite: (x) => `abs(${x} + 0)`,
};

// Adding 0 keeps SQLite from comparing as text with a decimal that is kept as text.
const FLOOR: Spellings = { standard: (x) => `floor(${x})`, sqlite: (x) => `(round(${x}) - (round(${x}) > ${x} + 0))` };
const CEIL: Spellings = { standard: (x) => `ceil(${x})`, sqlite: (x) => `(round(${x}) + (round(${x}) < ${x} + 0))` };

/** The number without its sign. */
export function abs<E extends Expression<Numeric>>(number: E): NumberFrom<"abs", E> {
  const of = numeric("abs", expectExpression(number));
  return spelled("abs", [of], numberLike(of), ABS) as never;
}

/** The largest whole number that is not greater, in the operand's own type. */
export function floor<E extends Expression<Numeric>>(number: E): NumberFrom<"floor", E> {
  const { of, whole } = roundable("floor", number);
  return spelled("floor", [of], numberLike(of), whole ? UNCHANGED : FLOOR) as never;
}

/** The smallest whole number that is not less, in the operand's own type. */
export function ceil<E extends Expression<Numeric>>(number: E): NumberFrom<"ceil", E> {
  const { of, whole } = roundable("ceil", number);
  return spelled("ceil", [of], numberLike(of), whole ? UNCHANGED : CEIL) as never;
}

function roundingWhole(digits: number): Spellings {
  const unit = 10n ** BigInt(-digits);
  return {
    standard: (x) => `round(${x}, ${digits})`,
    postgres: (x) => `round(${x}::numeric, ${digits})::bigint`,
    // SQLite's round takes no negative digits. The remainder, added again, reaches the next unit from a half on.
    sqlite: (x) => `((${x} + ${x} % ${unit}) / ${unit} * ${unit})`,
  };
}

function roundingFraction(digits: number, isDecimal: boolean): Spellings {
  if (!digits) return { standard: (x) => `round(${x})` };
  const shift = digits > 0 ? `* 1e${digits}` : `/ 1e${-digits}`;
  const shiftBack = digits > 0 ? `/ 1e${digits}` : `* 1e${-digits}`;
  return {
    standard: (x) => `round(${x}, ${digits})`,
    // PostgreSQL rounds only a numeric to digits, and a direct cast would keep only 15 of a double's.
    postgres: (x) => isDecimal ? `round(${x}::numeric, ${digits})` : `round(${x}::text::numeric, ${digits})::float8`,
    sqlite(x): string {
      // SQLite holds 1.005 as a double a little below it. At the 15 digits that it keeps of a decimal, it is a half.
      if (isDecimal) return `(round(iif(${x} is null, null, printf('%.15g', ${x} ${shift}))) ${shiftBack})`;
      return digits > 0 ? `round(${x}, ${digits})` : `(round(${x} ${shift}) ${shiftBack})`;
    },
  };
}

/**
 * The number rounded to `digits` after the point, or with negative `digits` to tens, hundreds and so on. Halves go away
 * from zero, but those of a real follow the database.
 */
export function round<E extends Expression<Numeric>>(number: E, digits = 0): NumberFrom<"round", E> {
  const { of, whole } = roundable("round", number);
  if (!Number.isInteger(digits) || digits < -MOST_ZEROS || digits > MOST_DIGITS) {
    throw unfit("the digits of round", `a whole number from -${MOST_ZEROS} to ${MOST_DIGITS}`, digits);
  }
  const spellings = !whole
    ? roundingFraction(digits, of._type.kind === "decimal")
    : digits < 0
    ? roundingWhole(digits)
    : UNCHANGED;
  const write = (w: Writer): string => writeTemplate(w, templateFor(w, "round", spellings), [of]);
  return new Computed("round", [of, digits], numberLike(of), of._nullable, write) as never;
}

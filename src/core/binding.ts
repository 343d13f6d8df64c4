/** The way of a value into a statement: checked, converted, encoded, and given a placeholder of the right type. */
import { forDialect } from "./dialect.ts";
import { InvalidValueError } from "./errors.ts";
import type { Expression } from "./expression.ts";
import { snapshot, unfit } from "./part.ts";
import type { Conversion, Use } from "./value_type.ts";
import type { Writer } from "./writer.ts";

/** Binds `given` as a value of `target`, and gives its text. `name` is that of a record's property. */
export function bind(w: Writer, target: Expression, given: unknown, use: Use, name?: string): string {
  const type = target._type, { output } = w;
  const value = given === null ? null : toBindable(w, target, given);
  const spell = output.purpose === "preview" ? undefined : type.spell;
  const placeholder = output.parameters.add(value, name ? "record" : "value", target._column, name, spell);
  const { typed } = forDialect(w.dialect, type.sql);
  return typed ? typed(placeholder, value, use, target._computed) : placeholder;
}

/** What the driver is given for a value of `target` that is not null. */
export function toBindable(w: Writer, target: Expression, given: unknown): unknown {
  const value = toStored(target, given), { dialect } = w;
  if (typeof value === "number") return value;
  if (typeof value === "string") {
    if (dialect.refusesNul && value.includes("\0")) throw unfit(target._label, "text without NUL", value);
    return value;
  }
  if (value instanceof Date) w.output.needsFreshPlan = true;
  // It is a copy, so that changing what was rendered changes no statement.
  return snapshot(target._type.kind !== "any" && dialect.encode ? dialect.encode(value) : value);
}

/** Checks a value, and passes it through the user's conversions and then its kind's. */
function toStored(target: Expression, given: unknown): unknown {
  const { toDatabase, accepts, wanted, convert, encode } = target._type;
  let value = toDatabase && given !== undefined ? attempt(target, toDatabase, given) : given;
  if (value === null) return null;
  if (!accepts(value)) throw unfit(target._label, wanted, value);
  if (convert) value = attempt(target, convert, value);
  return encode && value !== null ? attempt(target, encode, value) : value;
}

/** Runs a conversion. Its own error may quote the value, so that becomes the cause and stays out of the message. */
function attempt(target: Expression, conversion: Conversion, value: unknown): unknown {
  let cause: unknown;
  try {
    const converted = conversion(value);
    if (converted !== undefined) return converted;
  } catch (error) {
    cause = error;
  }
  throw new InvalidValueError(`Cannot convert the value for ${target._label}: see the cause`, { cause });
}

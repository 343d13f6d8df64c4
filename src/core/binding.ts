/** The way of a value into a statement: checked, converted, encoded, and given a placeholder of the right type. */
import { forDialect } from "./dialect.ts";
import { InvalidValueError } from "./errors.ts";
import type { Expression } from "./expression.ts";
import { snapshot, unfit } from "./part.ts";
import type { Conversion, SqlForm, Use } from "./kinds/kind.ts";
import type { Writer } from "./writer.ts";

/** Binds `given` as a value of `target`, and gives its text. `name` is that of a record's property. */
export function bind(w: Writer, target: Expression, given: unknown, use: Use, name?: string): string {
  return bindChecked(w, target, checkValue(target, given), use, name);
}

/** As {@link bind}, for what {@link checkValue} gave. */
export function bindChecked(w: Writer, target: Expression, checked: unknown, use: Use, name?: string): string {
  const form = forDialect(w.dialect, target._type.sql), value = encodeValue(w, target, form, checked, use);
  const placeholder = addParameter(w, target, value, name);
  return form.typed ? form.typed(placeholder, value, use, target._computed) : placeholder;
}

/** Gives the bare placeholder of a value of `target` that is ready for the driver. */
export function addParameter({ output }: Writer, target: Expression, value: unknown, name?: string): string {
  const spell = output.purpose === "preview" ? undefined : target._type.spell;
  return output.parameters.add(value, name ? "record" : "value", target._column, name, spell);
}

/** What the driver is given for a value of `target`. */
export function toBindable(w: Writer, target: Expression, given: unknown, use: Use = "compared"): unknown {
  return encodeValue(w, target, forDialect(w.dialect, target._type.sql), checkValue(target, given), use);
}

function encodeValue(w: Writer, target: Expression, form: SqlForm, checked: unknown, use: Use): unknown {
  const { dialect } = w;
  if (typeof checked === "object") {
    if (checked === null) return null;
    if (checked instanceof Date || target._type.item?.kind === "timestamp") w.output.needsFreshPlan = true;
  }
  const value = form.encode ? form.encode(checked as never, use) : checked;
  if (typeof value === "number") return value;
  if (typeof value === "string") {
    if (dialect.refusesNul && value.includes("\0")) throw unfit(target._label, "text without NUL", value);
    return value;
  }
  // It is a copy, so that changing what was rendered changes no statement.
  return snapshot(target._type.kind !== "any" && dialect.encode ? dialect.encode(value) : value);
}

/** Checks a value, and passes it through the user's conversions and then its kind's. */
export function checkValue(target: Expression, given: unknown): unknown {
  if (given === null) return null;
  const { toDatabase, coerce, accepts, wanted, convert, encode } = target._type;
  let value = toDatabase && given !== undefined ? attempt(target, toDatabase, given) : given;
  if (value === null) return null;
  if (coerce && value !== undefined) value = attempt(target, coerce, value);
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

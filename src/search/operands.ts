/** Reads what a field is compared with. */
import type { ValueType } from "../core/value_type.ts";
import { Fault } from "./faults.ts";
import type { Field } from "./filters.ts";
import type { Operator } from "./operators.ts";
import { type TimeZone, WholeDay } from "./times.ts";
import { FORMATS, textOf, type ValueFormat } from "./values.ts";

/** One value that a filter was given. */
export interface Operand {
  readonly value: unknown;
  /** What `<` sorts it by among the others of its list, so that their order in the form does not matter. */
  readonly rank: unknown;
}

/** The format of the values that `operator` takes, or `undefined` where the field's own `parse` reads them. */
export function formatFor(field: Field, operator: Operator): ValueFormat | undefined {
  return operator === "isNull" ? FORMATS.boolean : field._format;
}

/** Reads the value `given` for the field called `name`. What does not fit is a `Fault`. */
export function readOperand(name: string, field: Field, operator: Operator, given: unknown, zone: TimeZone): Operand {
  const text = textOf(given, name);
  const format = formatFor(field, operator);
  const type = field._expression._type.item ?? field._expression._type;
  if (Number.isInteger(given) && !Number.isSafeInteger(given) && type.kind !== "real") {
    throw new Fault("Give so long a number as text, since JSON rounds it");
  }
  if (!format) return { value: storable(type, () => field._parse!(text)), rank: text };
  const value = format.read(text, zone);
  if (value === undefined) throw new Fault(format.advice);
  if (value instanceof WholeDay) return { value, rank: value.start };
  return { value: operator === "isNull" ? value : storable(type, () => value), rank: value };
}

/** Gives what `read` gives, once the user's own functions have taken it, so that none of them fails the statement. */
function storable(type: ValueType, read: () => unknown): unknown {
  let cause: unknown;
  try {
    const value = read();
    if (value !== undefined && value !== null && fits(type, value)) return value;
  } catch (error) {
    cause = error;
  }
  throw new Fault("Give a value that this filter can read", cause);
}

function fits({ toDatabase, accepts, convert }: ValueType, value: unknown): boolean {
  const stored = toDatabase ? toDatabase(value) : value;
  return accepts(stored) && (!convert || convert(stored) !== undefined);
}

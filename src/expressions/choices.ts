/** What `coalesce` and CASE share: they give the value of one of their operands, so those must be of one type. */

import { writeIn } from "../core/conversion.ts";
import { convertedAs, Expression } from "../core/expression.ts";
import { TEXT, type ValueType } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { outcomeBeside } from "./arithmetic.ts";
import { operand } from "./computed.ts";

function isRestricted({ labels, isUuid }: ValueType): boolean {
  return !!(labels ?? isUuid);
}

/** An operand of `name` that is an alternative to `lead`. Beside an enumeration or a uuid, it may be any other text. */
export function choiceBeside(name: string, lead: Expression, given: unknown): Expression {
  if (given instanceof Expression) return convertedAs(lead, given);
  const type = lead._type,
    isOtherText = isRestricted(type) && !type.toDatabase && given !== null && !type.accepts(given);
  return operand(name, given, isOtherText ? lead._with("_type", { ...type, ...TEXT }) : outcomeBeside(lead, given));
}

/** Writes `choice` as a value of the result's `type`. */
export function writeChoice(w: Writer, type: ValueType, choice: Expression): string {
  // PostgreSQL would take the other choices for labels or uuids too.
  const widens = w.dialect.id === "postgres" && isRestricted(choice._type) && !isRestricted(type);
  return widens ? choice._operand(w) + "::text" : writeIn(w, type, choice);
}

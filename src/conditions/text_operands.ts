import type { Expression } from "../core/expression.ts";
import { unfit } from "../core/part.ts";
import { writeOperand } from "../core/query.ts";
import { TEXT } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";

/** Writes the subject of a pattern or case-insensitive condition, with its case folded if asked. */
export function writeTextSubject(w: Writer, subject: Expression, fold: boolean): string {
  // On PostgreSQL it may be an enum or a uuid, which have no patterns.
  const text = subject._operand(w) + (w.dialect.id === "postgres" ? "::text" : "");
  return fold ? `${w.dialect.id === "plain" ? "upper" : "lower"}(${text})` : text;
}

/** Binds what such a condition compares with. A dialect folds it in the database, so that both sides fold alike. */
export function writeTextValue(w: Writer, subject: Expression, value: unknown, fold: boolean): string {
  const type = subject._type;
  if (typeof value === "string") {
    if (fold && w.dialect.id === "plain") value = value.toUpperCase();
    // A pattern for a date or a decimal is not itself a date or a decimal.
    if (type.kind === "date" || type.kind === "decimal") subject = subject._with("_type", { ...type, ...TEXT });
  } else if (value !== null && !type.toDatabase) throw unfit(subject._label, "a string", value);
  const placeholder = writeOperand(w, subject, value);
  return fold && w.dialect.id !== "plain" ? `lower(${placeholder})` : placeholder;
}

/** The two sides of a pattern or of a case-insensitive condition. */

import { bindChecked, checkValue } from "../core/binding.ts";
import { wrap } from "../core/conversion.ts";
import type { Expression } from "../core/expression.ts";
import { Part, unfit } from "../core/part.ts";
import { writeOperand } from "../core/query.ts";
import { parseSqlType } from "../core/sql_type.ts";
import { TEXT } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { foldingFor, foldText } from "./sqlite_folding.ts";

/** The first word of the subject's SQL type, with `char` for each of the names of padded text. */
function typeWord({ _type: { sqlType } }: Expression): string {
  if (!sqlType) return "";
  const { word } = parseSqlType(sqlType.replace(/^\w+\./, ""));
  return /^(bpchar|character)$/.test(word) && !/varying/i.test(sqlType) ? "char" : word;
}

/** On PostgreSQL the subject may be an enum or a uuid, which have no patterns. */
function writePostgresText(w: Writer, subject: Expression): string {
  const word = typeWord(subject), text = subject._operand(w);
  // As text, a citext would heed case, a char(n) would lose its padding, and an inet would gain a netmask.
  if (word === "citext" || word === "char") return text;
  return word === "inet" ? `abbrev(${text})` : text + "::text";
}

/** Writes the subject. If it is to be compared with `foldedFor` whatever their case, it is folded. */
export function writeTextSubject(w: Writer, subject: Expression, foldedFor?: readonly unknown[]): string {
  const { id } = w.dialect;
  if (foldedFor && id === "sqlite") {
    return wrap(foldingFor(foldedFor.filter((each) => typeof each === "string")), () => subject._operand(w));
  }
  const text = id === "postgres" ? writePostgresText(w, subject) : subject._operand(w);
  return foldedFor ? `${id === "plain" ? "upper" : "lower"}(${text})` : text;
}

/** `subject` as what takes text. A pattern for a date, a decimal, a label or a uuid is not itself one. */
export function takingText(subject: Expression): Expression {
  const type = subject._type;
  const isNarrower = type.kind === "date" || type.kind === "decimal" || type.labels || type.isUuid;
  return isNarrower ? subject._with("_type", { ...type, ...TEXT }) : subject;
}

/** Checks and converts what the subject is compared with. `target` is what {@link takingText} gave. */
export function checkText(w: Writer, target: Expression, value: unknown, fold: boolean): unknown {
  if (typeof value === "string") {
    return checkValue(target, fold && w.dialect.id === "plain" ? value.toUpperCase() : value);
  }
  if (value !== null && !target._type.toDatabase) throw unfit(target._label, "a string", value);
  return value instanceof Part ? value : checkValue(target, value);
}

/** Binds what {@link checkText} gave. A dialect folds it in the database, so that both sides fold alike. */
export function writeTextValue(w: Writer, target: Expression, checked: unknown, fold: boolean): string {
  const { id } = w.dialect;
  const value = fold && id === "sqlite" && typeof checked === "string" ? foldText(checked) : checked;
  const text = value instanceof Part ? writeOperand(w, target, value) : bindChecked(w, target, value, "compared");
  if (!fold || id === "plain") return text;
  // Folding takes the padding off a char(n) column, so it comes off the value too.
  return id === "postgres" && typeWord(target) === "char" ? `lower(rtrim(${text}))` : `lower(${text})`;
}

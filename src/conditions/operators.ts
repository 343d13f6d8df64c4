/** The one way in which an expression is compared with values, whichever condition asks. */

import type { Expression } from "../core/expression.ts";
import { writeOperand } from "../core/query.ts";
import { fillTemplate, type Spellings, templateFor } from "../core/template.ts";
import type { Writer } from "../core/writer.ts";
import { present } from "./condition.ts";
import { writeInList } from "./long_lists.ts";

/** The six comparisons. */
export type ComparisonOperator = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** Compares `subject` with a value, an expression or a select. */
export function writeComparison(
  w: Writer,
  subject: Expression,
  operator: ComparisonOperator,
  operand: unknown,
): string {
  return `${subject._operand(w)} ${operator} ${writeOperand(w, subject, operand)}`;
}

/** Tests whether `subject` is among `items`, of which there is at least one. */
export function writeMembership(w: Writer, subject: Expression, operator: string, items: readonly unknown[]): string {
  const writeItem = (w: Writer, item: unknown): string =>
    writeOperand(w, subject, item === null ? null : present(subject, item), "listed");
  return writeInList(w, subject, operator, items, (w) => subject._operand(w), writeItem);
}

/** Tests whether `subject` lies between two ends. */
export function writeRange(w: Writer, subject: Expression, operator: string, [low, high]: readonly unknown[]): string {
  const end = (given: unknown): string => writeOperand(w, subject, present(subject, given), "listed");
  return `${subject._operand(w)} ${operator} ${end(low)} and ${end(high)}`;
}

const SAME: Spellings = {
  standard: (left, right) => `${left} is not distinct from ${right}`,
  mysql: (left, right) => `${left} <=> ${right}`,
  sqlite: (left, right) => `${left} is ${right}`,
};

const DISTINCT: Spellings = {
  standard: (left, right) => `${left} is distinct from ${right}`,
  mysql: (left, right) => `not (${left} <=> ${right})`,
  sqlite: (left, right) => `${left} is not ${right}`,
};

/** Compares `subject` with an operand, taking null as a value like any other. */
export function writeNullSafe(w: Writer, subject: Expression, distinct: boolean, operand: unknown): string {
  const template = templateFor(w, "a null-safe comparison", distinct ? DISTINCT : SAME);
  return fillTemplate(template, 2, (at) => at ? writeOperand(w, subject, operand) : subject._operand(w));
}

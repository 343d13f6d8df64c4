/** The one way in which an expression is compared with values, whichever condition asks. */

import { addParameter, checkValue } from "../core/binding.ts";
import { comparedForm, wrap } from "../core/conversion.ts";
import { Expression, formRulesOf } from "../core/expression.ts";
import { bindKey } from "../core/form_rules.ts";
import type { ComparisonOperator, SqlForm } from "../core/kinds/kind.ts";
import { Part } from "../core/part.ts";
import { writeOperand } from "../core/query.ts";
import { sidesOf } from "../core/sides.ts";
import { fillTemplate, type Spellings, templateFor } from "../core/template.ts";
import type { Writer } from "../core/writer.ts";
import { present } from "./condition.ts";
import { writeInList } from "./long_lists.ts";

/** The most items of a list that get a test each. SQLite nests at most 1,000 tests, and Cloudflare D1 100. */
const MOST_TESTS = 200;

/** A list of tests may use this share of the statement's parameters: each test takes up to six. */
const PARAMETERS_PER_TEST = 20;

/** Whether the operators alone compare `subject` rightly with `operand`, unless that is a special value. */
function isPlainOperand(w: Writer, subject: Expression, form: SqlForm, operand: unknown): boolean {
  if (!(operand instanceof Part)) return !form.key;
  const [left, right] = sidesOf(w, subject, "<", operand);
  return !left.wrapper && !right.wrapper;
}

/** Whether the operators alone compare `subject` rightly with each of `operands`. */
export function comparesPlainly(
  w: Writer,
  subject: Expression,
  operator: ComparisonOperator,
  operands: readonly unknown[],
): boolean {
  const form = comparedForm(w, subject);
  return operands.every((operand) =>
    isPlainOperand(w, subject, form, operand) && !isSpecial(subject, form, operator, operand)
  );
}

/** Whether the form has a test of its own for the value `operand`. */
function isSpecial(subject: Expression, { compare }: SqlForm, operator: ComparisonOperator, operand: unknown): boolean {
  if (!compare || operand instanceof Part) return false;
  const value = checkValue(subject, operand);
  return value !== null && !!compare(operator, value as never);
}

/** Compares `subject` with a value, an expression or a select. */
export function writeComparison(
  w: Writer,
  subject: Expression,
  operator: ComparisonOperator,
  operand: unknown,
): string {
  if (subject._compare) return subject._compare(w, operator, [operand]);
  const rules = formRulesOf(subject) ?? (operand instanceof Expression ? formRulesOf(operand) : undefined);
  if (rules) return rules.compare(w, subject, operator, operand);
  return `${subject._operand(w)} ${operator} ${writeOperand(w, subject, operand)}`;
}

/** Tests whether `subject` is among `items`, of which there is at least one. */
export function writeMembership(w: Writer, subject: Expression, operator: string, items: readonly unknown[]): string {
  if (subject._compare) return subject._compare(w, operator, items);
  const form = comparedForm(w, subject);
  const few = items.length <= Math.min(MOST_TESTS, w.parameters.most / PARAMETERS_PER_TEST);
  const needsOwnTest = (item: unknown): boolean => {
    if (typeof item === "object" && item instanceof Part) return !!form.key || !isPlainOperand(w, subject, form, item);
    // Where there is a key, a list of keys is right too, though an index helps it less.
    return !!form.compare && (few || !form.key) && isSpecial(subject, form, "=", item ?? null);
  };
  if (!items.some(needsOwnTest)) return writeListed(w, subject, form, operator, items);

  const listed = items.filter((item) => !needsOwnTest(item));
  const tests = items.filter(needsOwnTest).map((item) =>
    writeComparison(w, subject, operator === "in" ? "=" : "<>", item)
  );
  if (listed.length) tests.push(writeListed(w, subject, form, operator, listed));
  return tests.length > 1 ? `(${tests.join(operator === "in" ? " or " : " and ")})` : tests[0]!;
}

function writeListed(
  w: Writer,
  subject: Expression,
  form: SqlForm,
  operator: string,
  items: readonly unknown[],
): string {
  const { key, keyOf, bounds } = form;
  const given = (item: unknown): unknown => item === null ? null : present(subject, item);
  const writeLeft = (w: Writer): string => wrap(key, () => subject._operand(w));
  const writeItem = (w: Writer, item: unknown): string =>
    key
      ? bindKey(w, subject, form, checkValue(subject, given(item)), "listed")
      : writeOperand(w, subject, given(item), "listed");
  const write = (): string => writeInList(w, subject, operator, items, writeLeft, writeItem);
  if (!bounds || !keyOf || operator !== "in") return write();

  const values = items.map((item) => checkValue(subject, given(item)));
  // With a null in it, the list is never false, which the bounds could be.
  if (values.includes(null)) return write();
  const keys = values.map((value) => keyOf(value as never)).sort();
  const end = (at: 0 | 1): string => wrap(bounds[at], () => addParameter(w, subject, keys.at(-at)));
  return `(${subject._operand(w)} between ${end(0)} and ${end(1)} and ${write()})`;
}

/** Tests whether `subject` lies between two ends. */
export function writeRange(w: Writer, subject: Expression, operator: string, ends: readonly unknown[]): string {
  const [low, high] = ends.map((end) => present(subject, end));
  if (comparesPlainly(w, subject, "<", ends)) {
    const end = (given: unknown): string => writeOperand(w, subject, given, "listed");
    return `${subject._operand(w)} ${operator} ${end(low)} and ${end(high)}`;
  }
  const { between } = comparedForm(w, subject);
  const values = between && operator === "between" && !ends.some((end) => end instanceof Part)
    ? ends.map((end) => checkValue(subject, end))
    : [null];
  const special = !values.includes(null) && between!(values[0] as never, values[1] as never);
  if (special) return special(() => subject._operand(w), (each) => addParameter(w, subject, each));
  return operator === "between"
    ? `(${writeComparison(w, subject, ">=", low)} and ${writeComparison(w, subject, "<=", high)})`
    : `(${writeComparison(w, subject, "<", low)} or ${writeComparison(w, subject, ">", high)})`;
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
  if (operand instanceof Part) {
    const sides = sidesOf(w, subject, "=", operand);
    return fillTemplate(template, 2, (at) => wrap(sides[at]!.wrapper, sides[at]!.write));
  }
  if (comparesPlainly(w, subject, "=", [operand]) || checkValue(subject, operand) === null) {
    return fillTemplate(template, 2, (at) => at ? writeOperand(w, subject, operand) : subject._operand(w));
  }
  return distinct
    ? `(${subject._operand(w)} is null or ${writeComparison(w, subject, "<>", operand)})`
    : `(${subject._operand(w)} is not null and ${writeComparison(w, subject, "=", operand)})`;
}

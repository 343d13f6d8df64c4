/** The comparison of an expression with another, or with a select, where the two may be stored in different ways. */

import { comparedForm, conversion, formOf, hasOwnForm, wrap } from "./conversion.ts";
import { convertedAs, Expression } from "./expression.ts";
import type { ComparisonOperator, SqlForm, Wrapper } from "./kinds/kind.ts";
import type { Part } from "./part.ts";
import { asSubquery, writeOperand } from "./query.ts";
import { fillTemplate } from "./template.ts";
import type { Writer } from "./writer.ts";

/** One side of a comparison, and the SQL around it that makes it comparable with the other. */
export interface Side {
  readonly write: () => string;
  readonly wrapper: Wrapper | undefined;
  readonly form: SqlForm;
}

type Operand = Pick<Expression, "_type" | "_computed"> & { readonly _column?: unknown };

const NUMERIC = /^(integer|bigint|real|decimal)$/;

/** What goes around the left side and around the right one. */
function wrappers(w: Writer, left: Operand, operator: string, right: Operand): (Wrapper | undefined)[] {
  const [leftKind, rightKind] = [left._type.kind, right._type.kind];
  if (NUMERIC.test(leftKind) && NUMERIC.test(rightKind)) {
    // Beside a decimal, which SQLite may hold as text, whatever is computed must say that it is a number.
    const decimal = [left, right].find((side) => side._type.kind === "decimal")?._type;
    return [left, right].map(({ _computed }) => decimal && comparedForm(w, { _type: decimal, _computed }).key);
  }
  if (leftKind !== rightKind || hasOwnForm(left._type) || hasOwnForm(right._type)) return [];
  const from = comparedForm(w, left), to = comparedForm(w, right), sameForm = from.name === to.name;
  // A join of two columns needs an index, and so one spelling in both. Beside a computed one, ranges find the other.
  const isJoin = operator === "=" && left._column === left && right._column === right;
  if (isJoin && sameForm && left._computed === right._computed && formOf(w, left._type).bounds) return [];
  if (from.key && from.key === to.key) return [from.key, to.key];
  if (sameForm) return [from.key, to.key];
  // This way round, the left side's index still serves.
  if (leftKind === "timestamp" && right._computed && !from.key) {
    return [undefined, conversion(w, right._type, left._type)];
  }
  return [from.toCommon, to.toCommon];
}

/** The two sides with which `subject` is compared with an expression or a select. */
export function sidesOf(w: Writer, subject: Expression, operator: string, operand: Part): [Side, Side] {
  const other = operand instanceof Expression ? convertedAs(subject, operand) : undefined;
  // Plain times take the column's type, on whichever side they stand.
  const left = other?._column && subject._type.kind === "timestamp" ? convertedAs(other, subject) : subject;
  const selected = other ? undefined : asSubquery(operand)?._outputs()[0];
  const right = other ?? { _type: (selected ?? subject)._type, _computed: true };
  const around = wrappers(w, left, operator, right);
  return [
    { wrapper: around[0], form: comparedForm(w, left), write: () => left._operand(w) },
    {
      wrapper: around[1],
      form: comparedForm(w, right),
      write: () => other ? other._operand(w) : writeOperand(w, subject, operand),
    },
  ];
}

/** The tests by which an index on `stored` finds the rows that may be `operator` to `other`, each followed by `and`. */
function narrow({ wrapper, write, form }: Side, operator: string, other: Side): string {
  const { key, bounds, near } = form;
  if (!bounds || !wrapper || wrapper !== key || operator === "<>") return "";
  if (operator === "=" && near) return fillTemplate(near, 2, (at) => at ? other.write() : write()) + " and ";
  const from = operator[0] === "<" ? "" : `${write()} >= ${wrap(bounds[0], other.write)} and `;
  return from + (operator[0] === ">" ? "" : `${write()} <= ${wrap(bounds[1], other.write)} and `);
}

/** Compares `subject` with an expression or a select. */
export function writeSides(w: Writer, subject: Expression, operator: ComparisonOperator, operand: Part): string {
  const [left, right] = sidesOf(w, subject, operator, operand);
  const mirrored = operator === "<>" ? operator : operator.replace(/[<>]/, (sign) => sign === "<" ? ">" : "<");
  const ranges = narrow(left, operator, right) || narrow(right, mirrored, left);
  const test = `${wrap(left.wrapper, left.write)} ${operator} ${wrap(right.wrapper, right.write)}`;
  return ranges ? `(${ranges}${test})` : test;
}

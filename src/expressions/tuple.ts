import { present } from "../conditions/condition.ts";
import { writeSelect } from "../conditions/lists.ts";
import { comparesPlainly, writeComparison } from "../conditions/operators.ts";
import { conversion, wrap } from "../core/conversion.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, type Expression } from "../core/expression.ts";
import type { ComparisonOperator } from "../core/kinds/kind.ts";
import { ANY } from "../core/kinds/text.ts";
import { commaList } from "../core/lists.ts";
import { unfit } from "../core/part.ts";
import { asSubquery, type SelectOfOneColumn, type Subquery, writeOperand } from "../core/query.ts";
import type { Writer } from "../core/writer.ts";
import type { Alike } from "./comparing.ts";
import { Computed, type Derived, ofType } from "./computed.ts";

/** What a tuple of `Parts` is compared with: a value or an expression for each, or a select of several columns. */
export type TupleValue<Parts extends readonly Expression[]> =
  | { readonly [At in keyof Parts]: Alike<Parts[At]> }
  | SelectOfOneColumn;

type Row = readonly unknown[];

/** Joins `tests` as a balanced tree, since SQLite limits how deeply a statement nests. */
function joinTests(tests: readonly string[], connector: string): string {
  if (tests.length < 2) return tests[0]!;
  const half = tests.length >> 1;
  return `(${joinTests(tests.slice(0, half), connector)} ${connector} ${joinTests(tests.slice(half), connector)})`;
}

/** Compares part by part, which is what a comparison of two rows means. */
function writeByParts(w: Writer, parts: readonly Expression[], operator: ComparisonOperator, row: Row): string {
  const compare = (at: number, by: string): string => writeComparison(w, parts[at]!, by as ComparisonOperator, row[at]);
  if (operator === "=" || operator === "<>") {
    return joinTests(parts.map((_, at) => compare(at, operator)), operator === "=" ? "and" : "or");
  }
  const from = (at: number): string =>
    at === parts.length - 1
      ? compare(at, operator)
      : `(${compare(at, operator[0]!)} or ${compare(at, "=")} and ${from(at + 1)})`;
  return from(0);
}

function writeWithSelect(w: Writer, parts: readonly Expression[], operator: string, select: Subquery): string {
  const outputs = select._outputs();
  if (outputs.length !== parts.length) {
    throw new InvalidSqlError(`Cannot compare a tuple with this select: select ${parts.length} columns`);
  }
  const left = parts.map((part, at) => wrap(conversion(w, part._type, outputs[at]!._type), () => part._operand(w)));
  const rows = { _isPaged: () => select._isPaged(), _scalar: (inner: Writer) => `(${select._write(inner)})` };
  return `(${left.join(", ")}) ${operator} ${
    operator.endsWith("in") ? writeSelect(w, rows as Subquery) : rows._scalar(w)
  }`;
}

function refuseAlone(): never {
  throw new InvalidSqlError("Cannot use a tuple here: give it isIn, isNotIn or one of the six comparisons");
}

class Tuple extends Computed {
  declare readonly operands: readonly Expression[];

  _rowOf(given: unknown): Row {
    const parts = this.operands, row = given instanceof Tuple ? given.operands : given;
    if (Array.isArray(row) && row.length === parts.length) return parts.map((part, at) => present(part, row[at]));
    throw unfit("a tuple", `an array of ${parts.length} values, and to isIn an array of such arrays`, given);
  }

  override _compare(w: Writer, operator: string, operands: readonly unknown[]): string {
    const parts = this.operands, select = operands.length === 1 && asSubquery(operands[0]);
    if (select) return writeWithSelect(w, parts, operator, select);

    const rows = operands.map((each) => this._rowOf(each)), isList = operator.endsWith("in");
    const comparison = (operator === "in" ? "=" : isList ? "<>" : operator) as ComparisonOperator;
    const isPlain = parts.every((part, at) => comparesPlainly(w, part, comparison, rows.map((row) => row[at])));
    // MariaDB searches no index for the order of two rows.
    if (!isPlain || w.dialect.id === "mysql" && comparison !== "=" && comparison !== "<>") {
      return joinTests(rows.map((row) => writeByParts(w, parts, comparison, row)), operator === "in" ? "or" : "and");
    }
    const left = `(${commaList(parts, (part) => part._operand(w))}) ${operator} `;
    const right = commaList(
      rows,
      (row) => `(${parts.map((part, at) => writeOperand(w, part, row[at], "listed")).join(", ")})`,
    );
    return left + (isList ? `(${w.dialect.id === "sqlite" ? "values " : ""}${right})` : right);
  }
}

/**
 * Several expressions as one, for `isIn`, `isNotIn` and the six comparisons. It is compared with arrays of values or
 * expressions, with another tuple, or with a select. Order goes by the first part, then the second, and so on.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, integer, isIn, jdbcStrategy, table, tuple } from "@dynamic-sql/core";
 *
 * const seat = table("seat", { line: integer(), place: integer() });
 * assertEquals(
 *   countFrom(seat).where(tuple(seat.line, seat.place), isIn([[1, 2], [3, 4]])).render(jdbcStrategy).sql,
 *   "select count(*) from seat where (line, place) in ((?, ?), (?, ?))",
 * );
 * ```
 */
export function tuple<Parts extends [Expression, Expression, ...Expression[]]>(
  ...parts: Parts
): Derived<TupleValue<Parts>, "tuple"> {
  if (parts.length < 2) throw new InvalidSqlError("Cannot make a tuple of fewer than two expressions: give more");
  return new Tuple("tuple", parts.map(expectExpression), ofType(ANY), true, refuseAlone) as never;
}

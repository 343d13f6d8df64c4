/** Writes a select, clause by clause. */

import { InvalidSqlError } from "../../core/errors.ts";
import { Expression, keyRulesOf } from "../../core/expression.ts";
import { checkDepth } from "../../core/limits.ts";
import { commaList, joined, NONE } from "../../core/lists.ts";
import { tableOf } from "../../core/resolve.ts";
import type { Writer } from "../../core/writer.ts";
import type { Computed } from "../../expressions/computed.ts";
import { SqlColumn } from "../../schema/column.ts";
import { writeItems } from "../items.ts";
import { writeOrder, writePaging } from "../ordering.ts";
import { writeRestrictions } from "../restrictions.ts";
import { scopeOf, writeFrom } from "../sources/source.ts";
import type { SelectClauses } from "./clauses.ts";
import { writeDistinctOn } from "./distinct_on.ts";
import { writeLock } from "./locks.ts";
import { inStoredForms } from "./stored_forms.ts";

/** Writes a select without its WITH. The names of the `outermost` one's columns go to the driver. */
export function writeSelect(outer: Writer, select: SelectClauses, outermost: boolean): string {
  const outputs = select._outputs();
  if (select.arms.length) {
    return writeArms(outer, select, outputs) + writeOrder(outer, select.orderBy, outputs, true) +
      writePaging(outer, select) + writeLock(outer, select);
  }
  const w = enterSelect(outer, select, outputs);
  if (select.distinctOn.length) {
    return writeDistinctOn(w, select, outputs, (inner) => writeBody(inner, select, outputs));
  }
  return (select.distinct ? "select distinct " : "select ") + writeItems(w, select.items, outputs, outermost) +
    writeBody(w, select, outputs) + writeOrder(w, select.orderBy, outputs) + writePaging(w, select) +
    writeLock(w, select);
}

/** The writer for the clauses of a select that has no arms. */
export function enterSelect(outer: Writer, select: SelectClauses, outputs: readonly Expression[]): Writer {
  const scope = scopeOf(outer, select.from), w = outer.within(scope);
  const keys = joined(joined(select.groupBy, select.distinctOn), select.distinct ? outputs : NONE);
  const sharing = keyRulesOf(keys)?.sharingPlaceholders(w, keys);
  return sharing ? outer.within(scope, sharing) : w;
}

/** Writes from FROM to HAVING. */
export function writeBody(w: Writer, select: SelectClauses, outputs: readonly Expression[]): string {
  return writeFrom(w, select.from) + writeRestrictions(w, " where ", select.where) + writeGrouping(w, select, outputs);
}

/** Writes GROUP BY and HAVING, or nothing. */
function writeGrouping(w: Writer, { groupBy, having }: SelectClauses, outputs: readonly Expression[]): string {
  const writeKey = (key: Expression): string => key._keyRules?.writeKey(w, key, outputs) ?? key._asKey(w);
  const keys = groupBy.length ? " group by " + commaList(groupBy, writeKey) : "";
  if (!having.length) return keys;
  const rules = keyRulesOf(groupBy);
  return keys + writeRestrictions(rules ? w.within(w.scope, rules.inHaving(w, groupBy)) : w, " having ", having);
}

function writeArms(w: Writer, select: SelectClauses, outputs: readonly Expression[]): string {
  const { arms, where, from, groupBy, having, distinctOn } = select, { id } = w.dialect;
  if (where.length + from.length + groupBy.length + having.length + distinctOn.length) {
    throw new InvalidSqlError("Cannot filter, join or group a union: do that in an arm, or select from union.as(name)");
  }
  const encloseAll = id === "plain" && arms.some((arm) => arm.select._hasTail());
  const width = outputs.length;
  // The first arm that selects more than an untyped null decides how each column is stored.
  const types = outputs.map((output, at) =>
    arms.map((arm) => arm.select._outputs()[at]?._type).find((type) => type?.kind !== "any") ?? output._type
  );
  let text = "", bindsLooser = false;
  for (const { operator, select } of arms) {
    if (select._outputs().length !== width) {
      throw new InvalidSqlError(`Cannot write the ${operator}: give each arm ${width} columns, as the first has`);
    }
    // Outside SQLite, INTERSECT binds before UNION and EXCEPT, which is not left to right.
    if (operator === "intersect" && bindsLooser && id !== "sqlite") text = `(${text})`;
    bindsLooser = !!operator && operator !== "intersect";
    let arm = inStoredForms(w, select, types, false)._write(w);
    // SQLite takes no arm in parentheses.
    if (encloseAll || select.arms.length || select._hasTail()) {
      arm = id === "sqlite" ? `select * from (${arm})` : `(${arm})`;
    }
    text += operator ? ` ${operator} ${arm}` : arm;
  }
  return text;
}

/** The columns in `expression`, but for those of its subqueries. */
function columnsIn(expression: unknown, depth = 0): SqlColumn[] {
  checkDepth(depth);
  if (expression instanceof SqlColumn) return [expression];
  const operands = expression instanceof Expression && (expression as Partial<Computed>).operands;
  return operands ? operands.flatMap((each) => columnsIn(each, depth + 1)) : [];
}

/**
 * Throws if a subquery's value is made only of an enclosing query's columns, each of which its own derived table also
 * selects. `pet.id in (select pet.id from old)` holds for every row, and was surely meant to read `old`.
 */
export function expectOwnOutput(outer: Writer, { from }: SelectClauses, output: Expression): void {
  if (!from.some((source) => source.select)) return;
  const scope = scopeOf(outer, from), w = outer.within(scope), columns = columnsIn(output);
  const isAmbiguous = ({ _definition: column }: SqlColumn): boolean =>
    column.qualifier === undefined && tableOf(w, column)?.scope !== scope &&
    scope.entries.some(({ owner }) => owner.offers?.(column));
  if (columns.length && columns.every(isAmbiguous)) {
    throw new InvalidSqlError(
      `Cannot select ${columns[0]!._label} of an enclosing query: select the derived table's own column`,
    );
  }
}

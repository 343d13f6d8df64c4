import type { Row } from "../../rows/objects.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { primaryKeyOf } from "../../schema/relation.ts";
import type { Session } from "../../sessions/session.ts";
import { combinePlans, hasReturning, type Plan } from "../plan.ts";
import type { WriteResult } from "../write_result.ts";
import { type AnyInsert, type Cells, planFitting, quickestSize, splitRows } from "./splitting.ts";
import { planWithReturning } from "./statement.ts";
import { planWithoutReturning } from "./without_returning.ts";

/** What is wanted of an insert's plan. */
export interface InsertChoices {
  /** Whether to give `generatedKeys`, which costs a RETURNING. */
  readonly wantsKeys: boolean;
  /** Whether a large insert may take another form for speed. */
  readonly tuned: boolean;
}

/** The column whose values are the `generatedKeys`. Where several parts of the key are generated, none is. */
export function generatedKeyOf(model: AnyInsert): SqlColumn | undefined {
  const generated = primaryKeyOf(model._relation).filter((column) => column._definition.generated);
  return generated.length === 1 ? generated[0] : undefined;
}

/** Plans an insert, in as many statements as it takes, all or nothing. */
export function planInsert(session: Session, model: AnyInsert, choices: InsertChoices): Plan<WriteResult<Row>> {
  const key = choices.wantsKeys ? generatedKeyOf(model) : undefined;
  const lacksReturning = hasReturning(session) === false;
  const planStatement = lacksReturning ? planWithoutReturning : planWithReturning;
  const mostValues = choices.tuned ? quickestSize(model) : Infinity;

  // Without RETURNING the server reports one key for a statement, so a record that brings its own goes alone. Null and 0
  // ask MySQL for a key.
  const keyAt = lacksReturning && key && !model.conflict ? model.columns.findIndex((column) => column._is(key)) : -1;
  const standsAlone = (row: Cells): boolean => model.form === "batch" || keyAt >= 0 && !!row[keyAt];

  const statements = splitRows(session, model, mostValues, standsAlone)
    .flatMap((rows) => planFitting(rows, (rows) => planStatement(session, model._with({ rows }), key)));
  if (statements.length === 1 && model.form !== "batch") return statements[0]!;

  const plan = combinePlans(statements, (results) => mergeResults(results, model.form === "batch"));
  if (mostValues === Infinity) return plan;
  // A row may refer to a later one, which only the same statement can supply.
  return { ...plan, blamesTuning: (error) => error.kind === "foreignKey" };
}

function mergeResults(results: readonly WriteResult<Row>[], withCounts: boolean): WriteResult<Row> {
  const counts = results.map((result) => result.rowsAffected);
  const merged = {
    rowsAffected: counts.reduce((sum, count) => sum + count, 0),
    rows: results.flatMap((result) => result.rows),
    generatedKeys: results.flatMap((result) => result.generatedKeys),
  };
  return withCounts ? { ...merged, counts } : merged;
}

import { InvalidSqlError, type QueryError } from "../../core/errors.ts";
import type { Row } from "../../rows/objects.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { primaryKeyOf } from "../../schema/relation.ts";
import type { Session } from "../../sessions/session.ts";
import { writerFor } from "../../strategies/strategy.ts";
import { combinePlans, hasReturning } from "../plan.ts";
import { type Cells, planFitting, splitRows } from "../splitting.ts";
import type { WriteResult } from "../write_result.ts";
import { asColumnArrays, mayBeAboutArrays, MOST_ITEMS, suitsColumnArrays } from "./column_arrays.ts";
import type { AnyInsert, InsertPlan } from "./types.ts";
import { planWithReturning } from "./with_returning.ts";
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
export function planInsert(session: Session, model: AnyInsert, { wantsKeys, tuned }: InsertChoices): InsertPlan {
  const key = wantsKeys ? generatedKeyOf(model) : undefined;
  const plan = tuned && suitsColumnArrays(session, model)
    ? planColumnArrays(session, model, key)
    : planRows(session, model, key, tuned ? quickestSize(model) : Infinity);
  if (plan.jobs.length === 1 || !plan.jobs.some((job) => job.hasWriteCte)) return plan;

  // Each statement would run the write again, so there must be only one.
  if (model.form !== "batch") return planWithReturning(session, model, key);
  throw new InvalidSqlError("Cannot run a write in a cte once for each record of insertBatch: use insertMultiple");
}

/**
 * How many values to send at a time. PostgreSQL takes twice as long over one statement of 60,000 as over several small
 * ones. An upsert is kept whole, since a key that it holds twice is an error only within one statement.
 */
function quickestSize({ form, conflict, rows, columns }: AnyInsert): number {
  return form !== "batch" && !conflict && rows.length * columns.length > 10_000 ? 4000 : Infinity;
}

/** A row may refer to a later one, which only the same statement can supply. */
function mayBeAboutSplitting(error: QueryError): boolean {
  return error.kind === "foreignKey";
}

/** Plans statements that list their rows, with up to `mostValues` in each. */
function planRows(session: Session, model: AnyInsert, key: SqlColumn | undefined, mostValues: number): InsertPlan {
  const lacksReturning = hasReturning(session) === false;
  const planStatement = lacksReturning ? planWithoutReturning : planWithReturning;
  // Without RETURNING the server reports one key for a statement, so a record that brings its own goes alone. Null and 0
  // ask MySQL for a key.
  const keyAt = lacksReturning && key && !model.conflict ? model.columns.findIndex((column) => column._is(key)) : -1;
  const standsAlone = (row: Cells): boolean => model.form === "batch" || keyAt >= 0 && !!row[keyAt];

  const { parameters, dialect } = writerFor(session.setup.strategy, model.settings);
  const canShare = (first: Cells, row: Cells): boolean =>
    !standsAlone(first) && !standsAlone(row) && (!dialect.lacksDefaultKeyword || fillSameColumns(first, row));
  const statements = splitRows(model.rows, Math.min(parameters.most, mostValues), canShare)
    .flatMap((group) => planFitting(group, (rows) => planStatement(session, model._with({ rows }), key)));

  const plan = inOrder(statements, model), splitForSpeed = mostValues < parameters.most && statements.length > 1;
  return splitForSpeed ? { ...plan, blamesTuning: mayBeAboutSplitting } : plan;
}

/** Whether two rows fill the same columns, and at least one, as they must where there is no DEFAULT keyword. */
function fillSameColumns(first: Cells, second: Cells): boolean {
  const same = first.every((cell, i) => (cell === undefined) === (second[i] === undefined));
  return same && first.some((cell) => cell !== undefined);
}

function planColumnArrays(session: Session, model: AnyInsert, key: SqlColumn | undefined): InsertPlan {
  const groups = splitRows(model.rows, MOST_ITEMS, () => true);
  const statements = groups.flatMap((group) =>
    planFitting(group, (rows) => {
      const arrays = asColumnArrays(session, model, rows);
      return planWithReturning(session, model._with({ rows: arrays ? [arrays] : rows }), key);
    })
  );
  const blamesTuning = (error: QueryError): boolean =>
    mayBeAboutArrays(session, error) || statements.length > 1 && mayBeAboutSplitting(error);
  return { ...inOrder(statements, model), blamesTuning };
}

function inOrder(statements: readonly InsertPlan[], { form }: AnyInsert): InsertPlan {
  if (statements.length === 1 && form !== "batch") return statements[0]!;
  return combinePlans(statements, (results) => mergeResults(results, form === "batch"));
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

import { isEqualTo } from "../conditions/comparisons.ts";
import { toBindable } from "../core/binding.ts";
import { formOf } from "../core/conversion.ts";
import { InvalidValueError } from "../core/errors.ts";
import { Part, unfit } from "../core/part.ts";
import { previewAt } from "../core/preview.ts";
import type { Writer } from "../core/writer.ts";
import { joinAll } from "../criteria/group.ts";
import { compare, type CriterionModel } from "../criteria/predicate.ts";
import type { SqlColumn } from "../schema/column.ts";
import { type Relation, relationOf } from "../schema/relation.ts";
import type { Table } from "../schema/table_types.ts";
import type { Session } from "../sessions/session.ts";
import { assignmentsOf, type Changes, writeStored } from "../statements/assignments.ts";
import type { ChangeModel } from "../statements/change/change.ts";
import { update } from "../statements/change/update.ts";
import { countFrom } from "../statements/select/counts.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { valuesTable } from "../statements/sources/values_table.ts";
import { writerFor } from "../strategies/strategy.ts";
import { combinePlans, mapAnswer, type Plan, runPlan } from "./plan.ts";
import { byKeyParts, expectPrimaryKey } from "./primary_keys.ts";
import { planSelect } from "./reads.ts";
import { withScope } from "./scope.ts";
import { type Cells, planFitting, splitRows } from "./splitting.ts";
import { planChange } from "./writes.ts";

/** The most values in one statement. Larger ones take the databases longer for each row. */
const MOST_VALUES = 4000;

/** What every statement of one call has in common. */
interface Target {
  readonly session: Session;
  readonly table: Table;
  readonly key: readonly SqlColumn[];
  readonly scope: CriterionModel | undefined;
}

/** The records that set the same columns. Each row has the values of the primary key, and then those of `changed`. */
interface Group {
  readonly changed: readonly SqlColumn[];
  readonly rows: Cells[];
}

/** Changes the row with each record's primary key, all or nothing, and gives the number of rows matched. */
export async function updateMany(
  session: Session,
  table: Table,
  scope: CriterionModel | undefined,
  records: readonly unknown[],
  signal: AbortSignal | undefined,
): Promise<number> {
  if (!Array.isArray(records)) throw unfit("the records to update", "an array", records);
  const w = writerFor(session.setup.strategy), relation = relationOf(table), key = expectPrimaryKey(relation);
  const target = { session, table, key, scope }, mostValues = Math.min(w.parameters.most, MOST_VALUES);
  // SQLite finds a time in any of its spellings through an index only when given a value. A join would scan the table
  // for each record.
  const canJoin = w.dialect.id !== "sqlite" || !key.some((column) => formOf(w, column._type).key);

  const statements = groupRecords(w, relation, records).flatMap(({ changed, rows }) => {
    const plan = (rows: readonly Cells[]): Plan<number> =>
      rows.length > 1 ? planJoin(target, changed, rows) : planOneRow(target, changed, rows[0]!);
    return splitRows(rows, mostValues, () => canJoin).flatMap((part) => planFitting(part, plan));
  });
  if (!statements.length) return 0;
  const plan = combinePlans(statements, (counts) => counts.reduce((sum, count) => sum + count));
  return await runPlan(session, () => plan, signal);
}

/** Checks the records, and groups them by the columns that they set. */
function groupRecords(w: Writer, relation: Relation, records: readonly unknown[]): Group[] {
  const key = expectPrimaryKey(relation), others = relation.columns.filter((column) => !key.includes(column));
  const groups = new Map<string, Group>(), positions = new Map<string, number>();
  for (const [position, record] of records.entries()) {
    const values = valuesOf(w, relation, record), keyValues = key.map((column) => values.get(column));

    const identity = JSON.stringify(key.map((column, at) => keyText(w, column, keyValues[at])));
    if (positions.has(identity)) {
      throw new InvalidValueError(
        `Cannot update table "${relation.label}": records ${positions.get(identity)} and ${position} have the same ` +
          "primary key, so merge them",
      );
    }
    positions.set(identity, position);

    const changed = others.filter((column) => values.has(column));
    const name = JSON.stringify(changed.map((column) => column.key));
    if (!groups.has(name)) groups.set(name, { changed, rows: [] });
    groups.get(name)!.rows.push([...keyValues, ...changed.map((column) => values.get(column))]);
  }
  return [...groups.values()];
}

/** The values that a record gives, by column. Those that are to be written have passed their validators. */
function valuesOf(w: Writer, relation: Relation, record: unknown): Map<SqlColumn, unknown> {
  const values = new Map<SqlColumn, unknown>();
  for (const { column, value } of assignmentsOf(relation, record)) {
    if (value instanceof Part) throw unfit(column._label, "a value, or use update for an expression", value);
    // The statement sets the column from another table's, so its validator would see no value.
    const { validate, primaryKey } = column._definition;
    if (validate && !primaryKey) previewAt(w, (trial) => writeStored(trial, column, value));
    values.set(column, value);
  }
  return values;
}

/** A text that is the same for two values of a key's column if they are stored as the same. */
function keyText(w: Writer, column: SqlColumn, value: unknown): string {
  if (value === undefined || value === null) throw unfit(column._label, "each record its primary key", value);
  const text = `${toBindable(w, column, value, "stored")}`;
  if (column._type.isUuid) return text.toLowerCase();
  if (column._type.kind !== "decimal") return text;
  const withoutLeadingZeros = text.replace(/^\+?(-?)0*/, "$1");
  return withoutLeadingZeros.replace(/\.0*$|(\.\d*[1-9])0+$/, "$1");
}

/** An object that has `cells` under the keys of `columns`. */
function recordOf<Cell>(columns: readonly SqlColumn[], cells: readonly Cell[]): Record<string, Cell> {
  return Object.fromEntries(columns.map((column, at) => [column.key, cells[at]!]));
}

/** Plans one statement that joins `rows` to the table by its primary key. */
function planJoin(target: Target, changed: readonly SqlColumn[], rows: readonly Cells[]): Plan<number> {
  const { table, key } = target, columns = [...key, ...changed];
  // Whether a column takes null is for the database to say, as in any update.
  const declared = recordOf(columns, columns.map((column) => column._define({ nullable: true })));
  const source = valuesTable("_records", declared, rows.map((row) => recordOf(columns, row)));
  const given = relationOf(source).columns;
  const sameKey = joinAll("and", key.map((column, at) => compare(column, isEqualTo(given[at]! as never))));
  if (!changed.length) return planCount(target, countFrom(table).join(source).on(sameKey).build());
  const changes = recordOf(changed, given.slice(key.length)) as Changes<Table>;
  return planUpdate(target, update(table).set(changes).from(source).where(sameKey).build());
}

function planOneRow(target: Target, changed: readonly SqlColumn[], row: Cells): Plan<number> {
  const { table, key } = target;
  const sameKey = byKeyParts(relationOf(table), (column) => row[key.indexOf(column)]);
  if (!changed.length) return planCount(target, countFrom(table).where(sameKey).build());
  const changes = recordOf(changed, row.slice(key.length)) as Changes<Table>;
  return planUpdate(target, update(table).set(changes).where(sameKey).build());
}

function planUpdate({ session, scope }: Target, model: ChangeModel): Plan<number> {
  return mapAnswer(planChange(session, withScope(model, scope)), (result) => result.rowsAffected);
}

/** Records that have nothing but their keys change nothing, and their rows still count as matched. */
function planCount({ session, scope }: Target, model: SelectModel): Plan<number> {
  return mapAnswer(planSelect(session, withScope(model, scope)), ([row]) => row!.count as number);
}

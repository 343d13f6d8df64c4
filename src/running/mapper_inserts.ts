import { ResultError } from "../core/errors.ts";
import { unfit } from "../core/part.ts";
import type { Row } from "../rows/objects.ts";
import type { SqlColumn } from "../schema/column.ts";
import { relationOf } from "../schema/relation.ts";
import type { Table } from "../schema/table_types.ts";
import { transact } from "../sessions/retries.ts";
import type { Session } from "../sessions/session.ts";
import { insertInto } from "../statements/insert/insert_into.ts";
import { select } from "../statements/select/select.ts";
import { generatedKeyOf } from "./insert/plan.ts";
import type { AnyInsert } from "./insert/types.ts";
import { askHasReturning, hasReturning, runPlan } from "./plan.ts";
import { byKeyParts } from "./primary_keys.ts";
import { selectOne } from "./reads.ts";
import { execute, writePlanner } from "./writes.ts";

/** Inserts records, all or none, and gives the rows as the insert stored them. */
export async function insertRecords(
  session: Session,
  table: Table,
  records: readonly unknown[],
  signal: AbortSignal | undefined,
): Promise<Row[]> {
  if (!Array.isArray(records)) throw unfit("the records to insert", "an array", records);
  if (!records.length) return [];
  const model = insertInto(table).values(records as never).build();
  if (!(hasReturning(session) ?? await askHasReturning(session, signal))) {
    return await transact(session, (tx) => insertThenRead(tx, model), { signal });
  }
  const returningAll = model._with({ returning: [table.allColumns()] });
  return (await runPlan(session, writePlanner(session, returningAll, false), signal)).rows;
}

/** Inserts a record, and gives the row as the insert stored it. */
export async function insertRecord(
  session: Session,
  table: Table,
  record: unknown,
  signal: AbortSignal | undefined,
): Promise<Row> {
  const [row] = await insertRecords(session, table, [record], signal);
  if (row) return row;
  throw new ResultError(
    `The insert into table "${
      relationOf(table).label
    }" gave no row: a trigger or a rule skipped the record or stored ` +
      "it elsewhere. Use insertMultiple or db.execute where that is expected",
  );
}

/** Inserts each record and reads it back by its key, for a server that has no RETURNING. */
async function insertThenRead(tx: Session, model: AnyInsert): Promise<Row[]> {
  const { table, columns, _relation: relation } = model, generated = generatedKeyOf(model), rows = [];
  for (const cells of model.rows) {
    const { generatedKeys } = await execute(tx, model._with({ rows: [cells] }), undefined);
    const keyPart = (column: SqlColumn): unknown =>
      column === generated && generatedKeys.length ? generatedKeys[0] : cells[columns.indexOf(column)];
    const stored = select(...relation.columns).from(table).where(byKeyParts(relation, keyPart));
    const row = await selectOne(tx, stored, undefined);
    if (!row) {
      throw new ResultError(
        `Cannot find a new row of table "${relation.label}" by its key, so nothing was inserted: use db.execute`,
      );
    }
    rows.push(row);
  }
  return rows;
}

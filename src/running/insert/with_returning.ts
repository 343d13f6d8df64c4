import { decodeColumn } from "../../rows/column_decoding.ts";
import type { Row } from "../../rows/objects.ts";
import { returned, returningReader } from "../../rows/readers.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Session } from "../../sessions/session.ts";
import { hasReturning } from "../plan.ts";
import { jobFor } from "../reads.ts";
import type { WriteResult } from "../write_result.ts";
import { newRowTestFor } from "./new_rows.ts";
import type { AnyInsert, InsertPlan } from "./types.ts";

/** Turns the cells that the database gave for `key` into values of its type. */
export function decodeKeys(key: SqlColumn, cells: readonly unknown[]): unknown[] {
  const rows = cells.map((cell) => [cell]);
  decodeColumn(rows, 0, returned(key));
  return rows.map((row) => row[0]);
}

/**
 * Plans an insert that one statement can hold. Each row that it returns has the user's own `returning`, then the
 * generated key, and last whatever tells an upsert's new rows from those that matched.
 */
export function planWithReturning(
  session: Session,
  model: AnyInsert,
  wantedKey: SqlColumn | undefined,
): InsertPlan {
  const reader = returningReader(model.returning, session.setup.driver.dialect), width = reader.kinds!.length;
  const updates = !!model.conflict?.assignments, test = newRowTestFor(session, model, wantedKey);
  const key = updates && !test ? undefined : wantedKey;

  const added = [...key ? [key] : [], ...test ? [test.marker] : []];
  const kinds = [...reader.kinds!, ...added.map((each) => each._type.kind)];
  const statement = model._with({
    returning: [...model.returning, ...added],
    conflict: test?.conflict ?? model.conflict,
  });
  const job = jobFor(session, statement, kinds);

  return {
    jobs: test?.before ? [test.before, job] : [job],
    atomic: !!test?.needsTransaction,
    writes: true,
    assumesReturning: added.length > 0 && !width && hasReturning(session) === undefined,
    answer(results): WriteResult<Row> {
      const { rows: all, rowCount } = results.at(-1)!;
      const inserted = test ? test.newRows(all, results[0]!) : all;
      // MariaDB also returns the rows that doNothing left alone.
      const affected = updates ? all : inserted;
      const rowsAffected = kinds.length ? affected.length : rowCount;
      const generatedKeys = key ? decodeKeys(key, inserted.map((row) => row[width])) : [];
      const rows = width ? reader.read({ rows: affected, rowCount: rowsAffected }) : [];
      return { rowsAffected, rows, generatedKeys };
    },
  };
}

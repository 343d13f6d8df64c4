/**
 * Inserts on Oracle MySQL, which has no RETURNING. It reports only a count and the first key.
 *
 * @module
 */

import type { DriverResult } from "../../drivers/driver.ts";
import type { Row } from "../../rows/objects.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { command, type Session } from "../../sessions/session.ts";
import { jobFor } from "../reads.ts";
import type { WriteResult } from "../write_result.ts";
import { resetTally, TALLY } from "./new_rows.ts";
import type { AnyInsert, InsertPlan } from "./types.ts";
import { decodeKeys } from "./with_returning.ts";

/** Plans an insert that one statement can hold. If it has several records, none may bring its own key. */
export function planWithoutReturning(
  session: Session,
  model: AnyInsert,
  key: SqlColumn | undefined,
): InsertPlan {
  if (model.conflict) return planUpsert(session, model);
  // Only a counter's keys are reported, and those of a select's rows need not follow each other.
  const counted = key && !model.select && /^(integer|bigint)$/.test(key._type.kind) ? key : undefined;
  const job = jobFor(session, model, []), needsStep = counted && model.rows.length > 1;
  return {
    jobs: needsStep ? [command("select @@auto_increment_increment"), job] : [job],
    atomic: false,
    writes: true,
    answer(results): WriteResult<Row> {
      const { rowCount, insertId } = results.at(-1)!;
      if (!counted || !Number(insertId)) return { rowsAffected: rowCount, rows: [], generatedKeys: [] };
      const step = needsStep ? onlyNumber(results[0]!) : 1;
      const keys = Array.from({ length: rowCount }, (_, i) => BigInt(insertId!) + BigInt(i * step));
      return { rowsAffected: rowCount, rows: [], generatedKeys: decodeKeys(counted, keys) };
    },
  };
}

/** The server counts a row that matched once, and twice if that changed it. The tally says how many matched. */
function planUpsert(session: Session, model: AnyInsert): InsertPlan {
  const conflict = { ...model.conflict!, _tally: TALLY };
  return {
    jobs: [resetTally(), jobFor(session, model._with({ conflict }), []), command(`select ${TALLY}`)],
    atomic: false,
    writes: true,
    answer([, upsert, tally]): WriteResult<Row> {
      // Each record was inserted or matched, or else the statement would have failed.
      const reached = model.select ? upsert!.rowCount : model.rows.length;
      const rowsAffected = conflict.assignments ? reached : reached - onlyNumber(tally!);
      return { rowsAffected, rows: [], generatedKeys: [] };
    },
  };
}

function onlyNumber({ rows }: DriverResult): number {
  return Number(rows[0]![0]);
}

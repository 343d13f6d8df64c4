import { misplaced } from "../core/part.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Row } from "../rows/objects.ts";
import { RAW_READER, type Reader, returningReader } from "../rows/readers.ts";
import type { Job, Session } from "../sessions/session.ts";
import { ChangeModel } from "../statements/change/change.ts";
import { InsertModel } from "../statements/insert/model.ts";
import { planInsert } from "./insert/plan.ts";
import { type Plan, type Planner, runPlan } from "./plan.ts";
import { rawJob } from "./raw_sql.ts";
import { jobFor, modelOf } from "./reads.ts";
import type { WriteResult } from "./write_result.ts";

/** An insert, an update or a delete, or its model, which returns `Row`s. */
export interface Write<Row> {
  /** Gives its model. */
  build(): { readonly _returned: Row };
}

function planOneJob(job: Job, reader: Reader): Plan<WriteResult<Row>> {
  return {
    jobs: [job],
    atomic: false,
    writes: true,
    answer(results): WriteResult<Row> {
      const result = results[0]!;
      return { rowsAffected: result.rows.length || result.rowCount, rows: reader.read(result), generatedKeys: [] };
    },
  };
}

/** Plans an update or a delete. */
export function planChange(session: Session, model: ChangeModel): Plan<WriteResult<Row>> {
  const reader = returningReader(model.returning, session.setup.driver.dialect);
  return planOneJob(jobFor(session, model, reader.kinds), reader);
}

/** The planner of a write or of hand-written SQL. The write is built once, so that each plan has the same defaults. */
export function writePlanner(session: Session, write: unknown, wantsKeys: boolean): Planner<WriteResult<Row>> {
  if (write instanceof Fragment) return () => planOneJob(rawJob(session, write), RAW_READER);
  const model = modelOf(write);
  if (model instanceof InsertModel) return (tuned) => planInsert(session, model, { wantsKeys, tuned });
  if (model instanceof ChangeModel) return () => planChange(session, model);
  throw misplaced("a write or sql`…` (a select goes to selectMany)", write);
}

/** Runs a write or hand-written SQL. */
export async function execute(
  session: Session,
  write: unknown,
  signal: AbortSignal | undefined,
): Promise<WriteResult<Row>> {
  return await runPlan(session, writePlanner(session, write, true), signal);
}

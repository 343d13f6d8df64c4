import { misplaced } from "../core/part.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Row } from "../rows/objects.ts";
import { RAW_READER, returningReader } from "../rows/readers.ts";
import type { Job, Session } from "../sessions/session.ts";
import { ChangeModel } from "../statements/change/change.ts";
import { InsertModel } from "../statements/insert/model.ts";
import { runInsert, type WriteResult } from "./insert/run.ts";
import { jobFor, modelOf, rawJob } from "./reads.ts";

/** An insert, an update or a delete, or its model, which returns `Row`s. */
export interface Write<Row> {
  /** Gives its model. */
  build(): { readonly _returned: Row };
}

/** Runs a write or hand-written SQL. */
export async function execute(
  session: Session,
  write: unknown,
  signal: AbortSignal | undefined,
): Promise<WriteResult<Row>> {
  const model = modelOf(write);
  if (model instanceof InsertModel) return runInsert(session, model, true, signal);
  let job: Job, reader = RAW_READER;
  if (model instanceof ChangeModel) {
    reader = returningReader(model.returning);
    job = jobFor(session, model, reader.kinds);
  } else if (write instanceof Fragment) job = rawJob(session, write);
  else throw misplaced("a write or sql`…` (a select goes to selectMany)", write);
  const result = await session.run(job, signal);
  return { rowsAffected: result.rows.length || result.rowCount, rows: reader.read(result), generatedKeys: [] };
}

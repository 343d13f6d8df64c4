import { ResultError } from "../core/errors.ts";
import { markOf, misplaced, Part } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import type { DriverResult } from "../drivers/driver.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Row } from "../rows/objects.ts";
import { RAW_READER, type Reader, selectReader } from "../rows/readers.ts";
import type { Job, Session } from "../sessions/session.ts";
import type { StatementModel } from "../statements/builder.ts";
import { SelectModel } from "../statements/select/model.ts";
import { countingSelect } from "./counting.ts";
import { afterWrite, type Plan, type RenderedJob } from "./plan.ts";
import { rawJob } from "./raw_sql.ts";
import { toRunnable } from "./runnable.ts";

/** A select or a count, or hand-written SQL, whose rows are `Row`. */
export type Readable<Row> = Query<Row> | Fragment<Row>;

/** The model of a statement, or `undefined` for anything else. */
export function modelOf(statement: unknown): unknown {
  return markOf(statement) instanceof Part ? (statement as { build?(): unknown }).build?.() : undefined;
}

/** The model of `select`, which must be one. */
export function selectModelOf(select: unknown): SelectModel {
  const model = modelOf(select);
  if (model instanceof SelectModel) return model;
  throw misplaced("a select (a write goes to execute)", select);
}

/** Renders a model for a session's database. */
export function jobFor(session: Session, model: StatementModel<unknown>, kinds: Job["kinds"]): RenderedJob {
  const { strategy, engine } = session.setup;
  const { sql: text, values, repeatable, preparable, hasWriteCte } = toRunnable(model, strategy);
  const sql = engine.liftLimits?.(text) ?? text;
  return { sql, values, kinds, cacheable: repeatable, preparable, hasWriteCte };
}

/** What to run for `source`, and how to read its result. */
export function prepareRead(session: Session, source: unknown): { job: RenderedJob; reader: Reader } {
  if (source instanceof Fragment) return { job: rawJob(session, source), reader: RAW_READER };
  const model = selectModelOf(source), reader = selectReader(model, session.setup.driver.dialect);
  return { job: jobFor(session, model, reader.kinds), reader };
}

/** Plans a select, to run among other statements. */
export function planSelect(session: Session, model: SelectModel): Plan<Row[]> {
  const { job, reader } = prepareRead(session, model);
  return { jobs: [job], atomic: false, writes: !!job.hasWriteCte, answer: (results) => reader.read(results[0]!) };
}

function readRows(job: RenderedJob, reader: Reader, result: DriverResult): Row[] {
  try {
    return reader.read(result);
  } catch (error) {
    throw job.hasWriteCte ? afterWrite(error) : error;
  }
}

/** Runs a select and gives its rows. */
export async function selectMany(session: Session, source: unknown, signal: AbortSignal | undefined): Promise<Row[]> {
  const { job, reader } = prepareRead(session, source);
  return readRows(job, reader, await session.run(job, signal));
}

/** Runs a select and gives its only row, if any. Going through `selectMany` would cost one more await. */
export async function selectOne(
  session: Session,
  source: unknown,
  signal: AbortSignal | undefined,
): Promise<Row | undefined> {
  const { job, reader } = prepareRead(session, source);
  const rows = readRows(job, reader, await session.run(job, signal));
  if (rows.length < 2) return rows[0];
  const error = new ResultError(
    `Expected at most one row, but got ${rows.length}: narrow the where, add limit(1), or use selectMany or selectValues`,
  );
  throw job.hasWriteCte ? afterWrite(error) : error;
}

/** Gives a count statement's number, or how many rows any other select has. */
export async function countRows(session: Session, select: unknown, signal: AbortSignal | undefined): Promise<number> {
  const [row] = await selectMany(session, countingSelect(selectModelOf(select)), signal);
  return row!.count as number;
}

import { QueryError, ResultError } from "../core/errors.ts";
import type { DriverResult } from "../drivers/driver.ts";
import { runAtomically } from "../sessions/atomic.ts";
import { command, type Job, type Session } from "../sessions/session.ts";
import { Transaction } from "../sessions/transaction.ts";

/** A job, with what its render found out. */
export interface RenderedJob extends Job {
  /** It holds a write in a `cte`, which runs each time that the job does. */
  readonly hasWriteCte?: boolean;
}

/**
 * All that a call will send, and how to read what comes back. It is rendered whole before anything runs, so bad input
 * is refused first, and a driver that has no transactions can send it as one batch.
 */
export interface Plan<Answer> {
  readonly jobs: readonly RenderedJob[];
  /** The jobs must succeed or fail together. Otherwise at most one of them writes, and they only share a connection. */
  readonly atomic: boolean;
  /** One of the jobs may change rows. */
  readonly writes: boolean;
  /** It uses a RETURNING that the user did not ask for, and that the server may turn out to lack. */
  readonly assumesReturning?: boolean;
  /** Whether `error` may come from a form that was chosen for speed, so that the plain form should be tried. */
  readonly blamesTuning?: ((error: QueryError) => boolean) | undefined;
  /** Gives the call's answer from the result of each job. */
  answer(results: readonly DriverResult[]): Answer;
}

/** Makes a plan. Unless it is to be `tuned`, it keeps to the statements that the user would have rendered. */
export type Planner<Answer> = (tuned: boolean) => Plan<Answer>;

/** The same plan, whose answer is what `change` makes of it. */
export function mapAnswer<Before, After>(plan: Plan<Before>, change: (answer: Before) => After): Plan<After> {
  return { ...plan, answer: (results) => change(plan.answer(results)) };
}

/** The plan of running `plans` in order, all or nothing. `merge` is given their answers. */
export function combinePlans<Each, Answer>(
  plans: readonly Plan<Each>[],
  merge: (answers: Each[]) => Answer,
): Plan<Answer> {
  const tuned = plans.filter((plan) => plan.blamesTuning);
  return {
    jobs: plans.flatMap((plan) => plan.jobs),
    atomic: plans.length > 1 || plans.some((plan) => plan.atomic),
    writes: plans.some((plan) => plan.writes),
    assumesReturning: plans.some((plan) => plan.assumesReturning),
    blamesTuning: tuned.length ? (error) => tuned.some((plan) => plan.blamesTuning!(error)) : undefined,
    answer(results): Answer {
      let next = 0;
      return merge(plans.map((plan) => plan.answer(results.slice(next, next += plan.jobs.length))));
    },
  };
}

/** Whether inserts can return rows, if that is known yet. MariaDB's can, and Oracle MySQL's cannot. */
export function hasReturning({ setup }: Session): boolean | undefined {
  return !setup.engine.reportsInsertId || setup.hasReturning;
}

/** Asks the server whether inserts can return rows, and remembers the answer. */
export async function askHasReturning(session: Session, signal: AbortSignal | undefined): Promise<boolean> {
  const { rows } = await session.run(command("select version()"), signal);
  return session.setup.hasReturning = /mariadb/i.test(`${rows}`);
}

/** Runs the plan that `planner` makes, and gives its answer. */
export async function runPlan<Answer>(
  session: Session,
  planner: Planner<Answer>,
  signal: AbortSignal | undefined,
): Promise<Answer> {
  // Nothing else may be awaited before the jobs are sent, or a later call could overtake this one.
  let plan = planner(true);
  if (plan.assumesReturning && !await askHasReturning(session, signal)) plan = planner(true);

  let results: readonly DriverResult[];
  try {
    results = await runJobs(session, plan, signal);
  } catch (error) {
    if (!(error instanceof QueryError && plan.blamesTuning?.(error))) throw error;
    plan = planner(false);
    results = await runJobs(session, plan, signal).catch((second) => {
      // The first failure has spoiled a PostgreSQL transaction that was begun by hand, and is the one to report.
      throw serverCodeOf(session, second) === "25P02" ? error : second;
    });
  }

  try {
    return plan.answer(results);
  } catch (error) {
    throw plan.writes ? afterWrite(error) : error;
  }
}

/** The server's own code for `error`, or `""`. */
export function serverCodeOf({ setup }: Session, error: unknown): string {
  return error instanceof QueryError ? `${setup.engine.diagnose(Object(error.cause), error.sql)?.code ?? ""}` : "";
}

function runJobs(
  session: Session,
  { jobs, atomic, writes, blamesTuning }: Plan<unknown>,
  signal: AbortSignal | undefined,
): Promise<readonly DriverResult[]> {
  // A failure that is to be followed by another try must not spoil the transaction around it.
  const needsSavepoint = blamesTuning && session instanceof Transaction;
  if (atomic || needsSavepoint) return runAtomically(session, jobs, signal);
  if (jobs.length > 1) return session.runOnOneConnection(jobs, signal);
  return session.run(jobs[0]!, signal).then((result) => [result], (error) => {
    // A driver may itself refuse a cell that the statement returned.
    throw writes ? afterWrite(error) : error;
  });
}

/** Adds to a `ResultError` that the write stands, since a caller who took it for a failure would write again. */
export function afterWrite(error: unknown): unknown {
  if (!(error instanceof ResultError)) return error;
  return new ResultError(`${error.message}. The write itself took effect`, { cause: error.cause });
}

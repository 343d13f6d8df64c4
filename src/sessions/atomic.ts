import type { DriverResult } from "../drivers/driver.ts";
import { abortable, either, GRACE_MS } from "./abort.ts";
import { report, type Setup, toQueryError } from "./lease.ts";
import { transact } from "./retries.ts";
import type { Job, Session } from "./session.ts";

async function runDriverBatch(setup: Setup, jobs: readonly Job[]): Promise<DriverResult[]> {
  const start = performance.now();
  try {
    const results = await setup.driver.batch!(jobs);
    jobs.forEach((job, at) => report(setup, job, start, results[at]!.rows.length || results[at]!.rowCount));
    return results;
  } catch (cause) {
    // The driver does not say which of the statements failed.
    const whole = { sql: jobs.map((job) => job.sql).join(";\n"), values: jobs.flatMap((job) => job.values) };
    const error = toQueryError(setup.engine, cause, whole, false, true);
    report(setup, whole, start, undefined, error);
    throw error;
  }
}

/**
 * Runs `jobs` in order, all or nothing, and gives a result for each: as the driver's own batch where it has one, and
 * otherwise in a transaction, which is a savepoint if `session` is itself one.
 */
export async function runAtomically(
  session: Session,
  jobs: readonly Job[],
  signal: AbortSignal | undefined,
): Promise<DriverResult[]> {
  signal = either(session.signal, signal);
  signal?.throwIfAborted();
  if (!jobs.length) return [];
  if (session.setup.driver.batch) return await abortable(runDriverBatch(session.setup, jobs), signal, GRACE_MS);
  return await transact(session, async (tx) => {
    const results: DriverResult[] = [];
    for (const job of jobs) results.push(await tx.run(job));
    return results;
  }, { signal });
}

import type { DriverResult } from "../drivers/driver.ts";
import { either } from "./abort.ts";
import { mayWrite } from "./failures.ts";
import { attempt } from "./retries.ts";
import type { Job, Session } from "./session.ts";
import { report } from "./setup.ts";

function runDriverBatch(session: Session, jobs: readonly Job[], signal?: AbortSignal): Promise<DriverResult[]> {
  const { setup } = session;
  // The driver does not say which of the statements failed, so an error is about them all.
  const whole = { sql: jobs.map((job) => job.sql).join(";\n"), values: jobs.flatMap((job) => job.values) };
  const query: Job = { ...whole, writes: jobs.some((job) => mayWrite(job.sql)) };
  return session.borrow({ holder: "statement", query, signal }, async (lease) => {
    const start = performance.now();
    try {
      const results = await lease.untilAborted(query, lease.perform(query, () => setup.driver.batch!(jobs)), signal);
      results.forEach(({ rows, rowCount }, at) => report(setup, jobs[at]!, start, rows.length || rowCount));
      return results;
    } catch (error) {
      report(setup, query, start, undefined, error);
      throw error;
    }
  });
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
  if (session.setup.driver.batch) return await runDriverBatch(session, jobs, signal);

  const runAll = async (tx: Session): Promise<DriverResult[]> => {
    const results: DriverResult[] = [];
    for (const job of jobs) results.push(await tx.run(job));
    return results;
  };
  // A first statement that writes takes the lock by itself.
  const writesAfterReading = jobs.findIndex((job) => mayWrite(job.sql)) > 0;
  const writes = writesAfterReading ? "certainly" : undefined;
  return (await attempt(session, runAll, { signal, joins: true, writes }, "batch")).result;
}

import { QueryError } from "../core/errors.ts";
import type { TransactionMode } from "../dialects/engine.ts";
import { isRefusal } from "./failures.ts";
import type { Lease } from "./lease.ts";
import type { Setup } from "./setup.ts";

/** How a transaction is opened. */
export interface BeginOptions extends TransactionMode {
  /** It may become part of one that the connection's owner has opened by hand, where the database can tell. */
  readonly joins?: boolean | undefined;
}

/**
 * Opens a transaction on `lease`, and notes there what must be undone, even if it fails halfway. It gives `false`,
 * having opened none, where it is to join the owner's.
 */
export async function beginOutermost(
  { engine }: Setup,
  lease: Lease,
  options: BeginOptions,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  let hasActed = false;
  const run = async (sql: string): Promise<unknown[][]> => {
    const rows = await lease.command(sql, signal);
    hasActed = true;
    return rows;
  };
  lease.inTransaction = true;
  try {
    await engine.begin(run, options, (reset) => lease.reset = reset);
    return true;
  } catch (error) {
    if (hasActed || !isRefusal(engine, error)) throw error;
    // Nothing of ours is open, and a rollback could end a transaction of the owner's.
    lease.inTransaction = false;
    const alreadyOpen = error instanceof QueryError && engine.diagnose(Object(error.cause), error.sql)?.alreadyOpen;
    if (alreadyOpen && options.joins) return false;
    throw error;
  }
}

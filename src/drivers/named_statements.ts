import { unfit } from "../core/part.ts";
import type { DriverResult } from "./driver.ts";

/** How a PostgreSQL driver sends statements. */
export interface PrepareOptions {
  /**
   * Keeps statements on each connection under a name, so that the server need not parse and plan them again. It is off
   * by default, since a pooler in transaction mode may not allow it.
   */
  readonly prepare?: boolean | undefined;
}

/** The most named statements on one connection. */
export const MOST_NAMED = 200;

/** Checks a driver's options, and says whether they ask for named statements. */
export function wantsPrepare(options: PrepareOptions = {}): boolean {
  const { prepare = false, ...unknown } = options ?? {};
  if (typeof options === "object" && typeof prepare === "boolean" && !Object.keys(unknown).length) return prepare;
  throw unfit("the driver's options", "{ prepare: true } or nothing", options);
}

/**
 * How a statement fails when a column's type has changed since it was prepared (a result of another type, a value or
 * an operator that no longer fits), or when the session has dropped it.
 */
const MAY_BE_STALE = /^(0A000|22...|26000|42883|42804|42846)$/;

const IN_FAILED_TRANSACTION = "25P02";

function codeOf(error: unknown): string {
  return `${(error as { code?: unknown } | undefined)?.code}`;
}

/**
 * After `error` from a named statement, which has then had no effect, runs it unnamed if it may be stale. Inside a
 * transaction the server refuses that, and the first error stands.
 */
export async function rerunIfStale(
  error: unknown,
  runUnnamed: () => Promise<DriverResult>,
  forget: () => void,
): Promise<DriverResult> {
  if (!MAY_BE_STALE.test(codeOf(error))) throw error;
  try {
    const result = await runUnnamed();
    forget();
    return result;
  } catch (second) {
    if (codeOf(second) !== IN_FAILED_TRANSACTION) throw second;
    forget();
    throw error;
  }
}

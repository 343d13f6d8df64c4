import { ignore } from "../core/ignore.ts";
import type { Engine } from "../dialects/engine.ts";
import type { Driver, DriverQuery } from "../drivers/driver.ts";
import type { Strategy } from "../strategies/strategy.ts";

/** What `onQuery` is told of each statement, once it has finished. */
export interface QueryEvent {
  /** The text. */
  readonly sql: string;
  /** The bound values. */
  readonly values: readonly unknown[];
  /** How long the database took. */
  readonly durationMs: number;
  /** The rows read or matched, unless it failed. */
  readonly rowCount: number | undefined;
  /** Why it failed, if it did. */
  readonly error: unknown;
}

/** What a database and all its transactions share. */
export interface Setup {
  readonly driver: Driver;
  readonly engine: Engine;
  readonly strategy: Strategy;
  readonly onQuery: ((event: QueryEvent) => unknown) | undefined;
  /** As the user gave it: without one, a pool is waited for without limit. */
  readonly waitTimeoutMs: number | undefined;
  /** Whether the server has RETURNING, once that has been asked. */
  hasReturning?: boolean;
}

/** Tells `onQuery`. A fault in a logger must not make a statement that took effect look failed. */
export function report(
  { onQuery }: Setup,
  query: DriverQuery,
  start: number,
  rowCount?: number,
  error?: unknown,
): void {
  if (!onQuery) return;
  const { sql, values } = query, durationMs = performance.now() - start;
  new Promise((resolve) => resolve(onQuery({ sql, values, durationMs, rowCount, error }))).catch(ignore);
}

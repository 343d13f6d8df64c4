import { DynamicSqlError, QueryError } from "../core/errors.ts";
import { ignore } from "../core/ignore.ts";
import type { DriverError, Engine } from "../dialects/engine.ts";
import type { Driver, DriverConnection, DriverQuery, DriverResult } from "../drivers/driver.ts";
import type { Strategy } from "../strategies/strategy.ts";
import { GRACE_MS } from "./abort.ts";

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
  readonly waitTimeoutMs: number;
  /** Whether the server has RETURNING, once that has been asked. */
  hasReturning?: boolean;
}

const LOST = /CONNECT|ECONN|EPIPE|TIMEDOUT|ENOTFOUND|EAI_AGAIN|UNREACH|closed|not queryable|calling end|read timeout/i;

/** Whether `message` may show `value`. A short one is looked for in quotes, since it would be found anywhere. */
function shows(message: string, value: unknown): boolean {
  const text = typeof value === "object" ? "" : `${value}`.toLowerCase();
  return !!text && message.toLowerCase().includes(text.length > 3 ? text : `"${text}"`);
}

/** The driver's error as ours. The server's words are repeated only where they cannot hold a bound value. */
export function toQueryError(
  engine: Engine,
  cause: unknown,
  { sql, values }: DriverQuery,
  lost?: boolean,
  commits = false,
): unknown {
  if (cause instanceof DynamicSqlError) return cause;
  const error = Object(cause) as DriverError, { message = "" } = error, found = engine.diagnose(error, sql);
  lost ||= error.fatal || !found && LOST.test(`${error.code} ${message}`);
  const kind = lost ? "connection" : found?.kind ?? "other";
  // A commit or a fetch binds nothing, but can fail over the values of an earlier statement.
  const valueless = !values.length && !/^(commit|fetch)/.test(sql);
  const quotable = valueless || (found?.quotable ?? lost) && !values.some((value) => shows(message, value));
  const code = found?.code ?? error.code, constraint = found?.constraint;
  const subject = /^(?:insert into|update|delete from) (\S+)/.exec(sql)?.[1];
  const detail = quotable && message || `see the cause${constraint ? ` and the constraint "${constraint}"` : ""}`;
  const summary = `The statement${subject ? " on " + subject : ""} failed (${kind}${code ? ", " + code : ""})`;
  return new QueryError(`${summary}: ${detail}`, {
    kind,
    sql,
    constraint,
    mayHaveCommitted: commits && kind === "connection",
    cause,
  });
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

/** A lent connection. It reports each statement, turns errors into ours, and cancels on an abort. */
export class Lease {
  readonly connection: DriverConnection;
  /** It must not go back to a pool. */
  broken = false;
  /** Settles when the statement now running has. */
  running: Promise<unknown> | undefined;
  readonly #setup: Setup;

  constructor(setup: Setup, connection: DriverConnection) {
    this.#setup = setup;
    this.connection = connection;
  }

  /** Runs one statement. */
  run(query: DriverQuery, signal?: AbortSignal): Promise<DriverResult> {
    return this.running = this.watch(query, signal, () => this.connection.query(query));
  }

  /** Runs a statement that binds nothing, such as `commit`. */
  async command(sql: string): Promise<unknown[][]> {
    return (await this.run({ sql, values: [] })).rows;
  }

  /**
   * Waits for `work`, which runs `query` or fetches more of it. Unless it `reports`, `onQuery` hears only of failure.
   */
  async watch<Result extends DriverResult | undefined>(
    query: DriverQuery,
    signal: AbortSignal | undefined,
    work: () => Result | Promise<Result>,
    reports = true,
  ): Promise<Result> {
    signal?.throwIfAborted();
    const start = this.#setup.onQuery ? performance.now() : 0;
    const stopCancelling = signal && this.#cancelOn(signal);
    try {
      const result = await work();
      signal?.throwIfAborted();
      if (reports) this.report(query, start, result?.rows.length || result?.rowCount);
      return result;
    } catch (cause) {
      const error = toQueryError(this.#setup.engine, cause, query);
      this.broken ||= error instanceof QueryError && error.kind === "connection";
      const thrown = signal?.aborted ? signal.reason : error;
      this.report(query, start, undefined, thrown);
      throw thrown;
    } finally {
      if (stopCancelling) await stopCancelling();
    }
  }

  /** Cancels when `signal` aborts, and again until it is stopped, since a cancel can overtake its statement. */
  #cancelOn(signal: AbortSignal): () => Promise<void> | undefined {
    let cancelled: Promise<void> | undefined, timer: ReturnType<typeof setTimeout> | undefined, delay = GRACE_MS;
    const cancel = (): void => {
      cancelled = this.cancel().then(() => void (timer = setTimeout(cancel, delay *= 2)));
    };
    signal.addEventListener("abort", cancel);
    return () => {
      signal.removeEventListener("abort", cancel);
      // A cancel that arrived late would hit the connection's next statement.
      return cancelled?.then(() => clearTimeout(timer));
    };
  }

  /** Asks the server to stop what the connection is running. */
  cancel(): Promise<void> {
    return new Promise((resolve) => resolve(this.connection.cancel?.())).then(ignore, ignore);
  }

  /** Tells `onQuery` that `query` has finished. */
  report(query: DriverQuery, start: number, rowCount: number | undefined, error?: unknown): void {
    report(this.#setup, query, start, rowCount, error);
  }
}

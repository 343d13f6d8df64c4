import { DynamicSqlError, QueryError } from "../core/errors.ts";
import { type DriverError, type Engine, messageOf } from "../dialects/engine.ts";
import type { DriverQuery } from "../drivers/driver.ts";
import { afterComments } from "../drivers/guards.ts";

/** How clients say that the server cannot be heard, in a code or a message. */
const LOST =
  /CONNECT|ECONN|EPIPE|TIMEDOUT|ENOTFOUND|EAI_AGAIN|UNREACH|UNANSWERED|ERR_SSL|(IDLE|LIFETIME)_TIMEOUT|closed|not queryable|calling end|read timeout/i;

/** Those of them that are said before anything is sent. */
const UNSENT =
  /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT|CONNECTION_(ENDED|REFUSED|FAILED|TIMEOUT)|not queryable|closed state|was not sent/;

/**
 * How far a failed statement had come. One that was `"committing"` takes effect for good once the server has run it:
 * it is a commit, or a write outside a transaction.
 */
export type Stage = "connecting" | "running" | "committing";

/** Whether `sql` may change something, to judge by its words. What a function does inside a select cannot be seen. */
export function mayWrite(sql: string): boolean {
  const text = afterComments(sql);
  if (/^with\b/i.test(text)) return /[()]\s*(insert|update|delete|merge|replace)\s/i.test(text);
  return !/^(\(|(select|values|table|show|describe)\b)/i.test(text);
}

/** Whether `message` may show `value`. A short one is looked for in quotes, since it would be found anywhere. */
function shows(message: string, value: unknown): boolean {
  const text = typeof value === "object" ? "" : `${value}`.toLowerCase();
  return !!text && message.toLowerCase().includes(text.length > 3 ? text : `"${text}"`);
}

/** The driver's error as ours. The server's words are repeated only where they cannot hold a bound value. */
export function toQueryError(engine: Engine, cause: unknown, { sql, values }: DriverQuery, stage: Stage): unknown {
  if (cause instanceof DynamicSqlError) return cause;
  const error = Object(cause) as DriverError, message = messageOf(error), found = engine.diagnose(error, sql);
  const words = `${error.code} ${error.cause?.code} ${message}`;

  const lost = stage === "connecting" || !!error.fatal || !found && LOST.test(words);
  const kind = lost ? "connection" : found?.kind ?? "other";
  // A commit binds nothing that a client could refuse, so whatever is not the server's answer leaves it in doubt.
  const unanswered = kind === "connection" || !found && sql === "commit";
  const mayHaveCommitted = stage === "committing" && unanswered && !found?.unsent && !UNSENT.test(words);

  // A commit or a fetch binds nothing, but can fail over the values of an earlier statement.
  const valueless = !values.length && !/^(commit|fetch)/.test(sql);
  const quotable = valueless || (found?.quotable ?? lost) && !values.some((value) => shows(message, value));
  const code = found?.code ?? error.code, constraint = found?.constraint;
  const detail = found?.advice || quotable && message ||
    `see the cause${constraint ? ` and the constraint "${constraint}"` : ""}`;
  const outcome = mayHaveCommitted ? "got no answer, and may have committed" : "failed";
  const summary = `${subjectOf(sql)} ${outcome} (${kind}${code ? ", " + code : ""})`;
  return new QueryError(`${summary}: ${detail}`, { kind, sql, constraint, mayHaveCommitted, cause });
}

/** The error for a statement that was committing when `signal` aborted, and that has not been answered since. */
export function abortedInDoubt(sql: string, signal: AbortSignal): QueryError {
  const message = `${subjectOf(sql)} was aborted before its answer came, and may have committed`;
  return new QueryError(message, { kind: "connection", sql, mayHaveCommitted: true, cause: signal.reason });
}

/** The error for a write that was answered, but whose count could not be read afterwards. */
export function failedAfterWrite(sql: string, cause: unknown): QueryError {
  const message = `${subjectOf(sql)} ran, and may have committed, but its result was lost: see the cause`;
  return new QueryError(message, { kind: "connection", sql, mayHaveCommitted: true, cause });
}

function subjectOf(sql: string): string {
  const table = /^(?:insert into|update|delete from) ([^\s,]+)/.exec(sql)?.[1];
  return table ? `The statement on ${table}` : "The statement";
}

/** Whether `error` says that the connection could not be made, or was lost. */
export function isConnectionFailure(error: unknown): boolean {
  return error instanceof QueryError && error.kind === "connection";
}

/** Whether `error` leaves it unknown if the work has committed. Not even an abort may hide such an error. */
export function isInDoubt(error: unknown): boolean {
  return error instanceof QueryError && error.mayHaveCommitted;
}

/** Whether `error` is known to be a refusal, by us or by the database, of a statement that then did nothing. */
export function isRefusal(engine: Engine, error: unknown): boolean {
  if (!(error instanceof QueryError)) return error instanceof DynamicSqlError;
  const found = engine.diagnose(Object(error.cause), error.sql);
  return error.kind !== "connection" && !!(found?.code ?? found?.quotable);
}

/** Whether a rerun may succeed where `error`, or what caused it, failed. */
export function isRetryable(error: unknown): boolean {
  for (let depth = 0; error instanceof Error && depth < 10; error = error.cause, depth++) {
    if (error instanceof QueryError) return error.kind === "deadlock" || error.kind === "serialization";
  }
  return false;
}

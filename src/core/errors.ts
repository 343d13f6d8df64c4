/** The base of every error that this library throws. No message holds a bound value. */
export class DynamicSqlError extends Error {
  override name = "DynamicSqlError";
  /** On an error from `writeChunks`: how many rows were committed before it. */
  declare readonly rowsWritten?: number;
}

/** The statement, as built, is not valid SQL. */
export class InvalidSqlError extends DynamicSqlError {
  override name = "InvalidSqlError";
}

/** Every condition of a `where` dropped, so the statement would reach more rows than it was written for. */
export class NonRenderingWhereClauseError extends DynamicSqlError {
  override name = "NonRenderingWhereClauseError";
}

/** Two tables of one statement cannot be told apart. */
export class DuplicateTableAliasError extends DynamicSqlError {
  override name = "DuplicateTableAliasError";
}

/** One fault in a caller's input. */
export interface Issue {
  /** The input's name in parts, such as `["anyOf", 0, "length", "lt"]`. It is empty for the input as a whole. */
  readonly path: readonly (string | number)[];
  /** What to give instead. It holds no column and no value. */
  readonly message: string;
}

/** A value does not fit the column, option or clause that it was given to. */
export class InvalidValueError extends DynamicSqlError {
  override name = "InvalidValueError";
  /** On an error about a search form or a page cursor: every fault in what the caller sent. */
  declare readonly issues?: readonly Issue[];
}

/** The database can neither run a clause nor emulate it faithfully. */
export class UnsupportedFeatureError extends DynamicSqlError {
  override name = "UnsupportedFeatureError";
}

/** The input is past one of the stated limits: parameters, nesting depth, cursor length or sort text. */
export class LimitExceededError extends DynamicSqlError {
  override name = "LimitExceededError";
}

/** What the database returned does not fit the declared type, or is more than the one row asked for. */
export class ResultError extends DynamicSqlError {
  override name = "ResultError";
}

/** A transaction has ended, could not commit, or kept another caller waiting too long. */
export class TransactionError extends DynamicSqlError {
  override name = "TransactionError";
}

/** Why the database refused a statement, in the same words on every driver. */
export type QueryErrorKind =
  | "unique"
  | "foreignKey"
  | "notNull"
  | "check"
  | "deadlock"
  | "serialization"
  | "connection"
  | "other";

/** The database or its driver refused a statement. The driver's own error, which may quote values, is the `cause`. */
export class QueryError extends DynamicSqlError {
  override name = "QueryError";
  /** Why the statement was refused. */
  readonly kind: QueryErrorKind;
  /** The statement's text, with placeholders. */
  readonly sql: string;
  /** The violated constraint, where the database names it. */
  readonly constraint: string | undefined;
  /** A commit, or a write outside a transaction, was sent and no answer came. Look before you repeat it. */
  readonly mayHaveCommitted: boolean;

  /** Makes the error from its message and what is known of the failure. */
  constructor(
    message: string,
    details: {
      kind: QueryErrorKind;
      sql: string;
      constraint?: string | undefined;
      mayHaveCommitted?: boolean;
      cause?: unknown;
    },
  ) {
    super(message, { cause: details.cause });
    this.kind = details.kind;
    this.sql = details.sql;
    this.constraint = details.constraint;
    this.mayHaveCommitted = details.mayHaveCommitted ?? false;
  }
}

import { misplaced, Part, unfit } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import type { Settings } from "../core/settings.ts";
import { MYSQL_ENGINE } from "../dialects/mysql/engine.ts";
import { POSTGRES_ENGINE } from "../dialects/postgres/engine.ts";
import { SQLITE_ENGINE } from "../dialects/sqlite/engine.ts";
import type { Driver } from "../drivers/driver.ts";
import type { Fragment } from "../expressions/fragment.ts";
import type { Table } from "../schema/table_types.ts";
import type { CallOptions } from "../sessions/abort.ts";
import { DriverSession } from "../sessions/driver_session.ts";
import { transact } from "../sessions/retries.ts";
import type { Session } from "../sessions/session.ts";
import type { QueryEvent } from "../sessions/setup.ts";
import type { TransactionOptions } from "../sessions/transaction.ts";
import type { Insert } from "../statements/insert/insert.ts";
import { forNamedStatements, withConfiguration } from "../strategies/strategy.ts";
import { type BatchResults, type BatchStatement, runBatch } from "./batch.ts";
import { countRows, type Readable, selectMany, selectOne } from "./reads.ts";
import { type OneColumn, type OnlyValue, selectValue, selectValues } from "./values.ts";
import type { GeneratedKeyOf, WriteResult } from "./write_result.ts";
import { execute, type Write } from "./writes.ts";

/** The settings of every statement that a database runs, and how it runs them. */
export interface DatabaseOptions extends Settings {
  /** Is told of each statement once it has finished. What it throws is ignored. */
  readonly onQuery?: ((event: QueryEvent) => unknown) | undefined;
  /**
   * How long a caller waits for open transactions or cursors that hold every connection. The default is 30,000 on a
   * single connection, and no limit on a pool.
   */
  readonly waitTimeoutMs?: number | undefined;
}

/** Runs statements: on a driver's connections or, as the `tx` of a transaction, inside that. */
export class Database extends Part {
  /** @internal */
  readonly _session: Session;

  /** @internal */
  constructor(session: Session) {
    super();
    this._session = session;
  }

  /** Gives a select's rows. */
  selectMany<Row>(select: Readable<Row>, options?: CallOptions): Promise<Row[]> {
    return selectMany(this._session, select, options?.signal) as Promise<Row[]>;
  }

  /** Gives a select's row, or `undefined`. A second row is a `ResultError`. */
  selectOne<Row>(select: Readable<Row>, options?: CallOptions): Promise<Row | undefined> {
    return selectOne(this._session, select, options?.signal) as Promise<Row | undefined>;
  }

  /** Gives the one column of a select's row, or `undefined` with no row. A second row is a `ResultError`. */
  selectValue<Row>(select: OneColumn<Row>, options?: CallOptions): Promise<OnlyValue<Row> | undefined> {
    return selectValue(this._session, select, options?.signal) as Promise<OnlyValue<Row> | undefined>;
  }

  /** Gives the one column of each of a select's rows. */
  selectValues<Row>(select: OneColumn<Row>, options?: CallOptions): Promise<OnlyValue<Row>[]> {
    return selectValues(this._session, select, options?.signal) as Promise<OnlyValue<Row>[]>;
  }

  /** Gives a count statement's number, or how many rows any other select has. */
  count(select: Query, options?: CallOptions): Promise<number> {
    return countRows(this._session, select, options?.signal);
  }

  /** Runs a write or hand-written SQL. An insert that one statement cannot hold is split, all or nothing. */
  execute<T extends Table, Row>(
    insert: Insert<T, Row, unknown>,
    options?: CallOptions,
  ): Promise<WriteResult<Row, GeneratedKeyOf<T>>>;
  execute<Row>(write: Write<Row> | Fragment<Row>, options?: CallOptions): Promise<WriteResult<Row>>;
  execute(write: unknown, options?: CallOptions): Promise<unknown> {
    return execute(this._session, write, options?.signal);
  }

  /** Runs selects and writes in order, all or nothing, and gives for each what `selectMany` or `execute` would. */
  batch<const Statements extends readonly BatchStatement[]>(
    statements: Statements,
    options?: CallOptions,
  ): Promise<BatchResults<Statements>> {
    return runBatch(this._session, statements, options?.signal) as Promise<BatchResults<Statements>>;
  }

  /**
   * Runs `work` in a transaction, which commits if it returns and rolls back if it throws. Nested, it is a savepoint.
   */
  async transaction<Result>(
    work: (tx: Database) => Result | Promise<Result>,
    options: TransactionOptions = {},
  ): Promise<Result> {
    if (typeof work !== "function") throw misplaced("a function of tx", work);
    return await transact(this._session, (tx) => work(new Database(tx)), options);
  }

  /**
   * Runs `callback` after the outermost transaction has committed, and never after a rollback. `transaction` awaits it,
   * and rejects with what it throws. Outside a transaction it runs at once, and the promise is of its end.
   */
  async afterCommit(callback: () => unknown): Promise<void> {
    if (typeof callback !== "function") throw misplaced("a function to run after the commit", callback);
    await this._session.afterCommit(callback);
  }
}

/** The session of `db`, which must be a database. */
export function sessionOf(db: Database): Session {
  if (db instanceof Database) return db._session;
  throw misplaced("what database(driver) gives", db);
}

/**
 * Gives the object that runs statements through `driver`.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { boolean, database, insertInto, select, sql, sqliteDriver, table, text } from "@dynamic-sql/core";
 *
 * const task = table("task", { title: text(), done: boolean() });
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table task (title text, done integer)`);
 * await db.execute(insertInto(task).values({ title: "Walk", done: true }));
 * assertEquals(await db.selectMany(select(task.allColumns()).from(task)), [{ title: "Walk", done: true }]);
 * ```
 */
export function database(driver: Driver, options: DatabaseOptions = {}): Database {
  const engine = { postgres: POSTGRES_ENGINE, mysql: MYSQL_ENGINE, sqlite: SQLITE_ENGINE }[driver?.dialect];
  if (!engine?.strategy || typeof driver.connect !== "function") {
    throw misplaced("a driver, such as sqliteDriver(…)", driver);
  }
  const { onQuery, waitTimeoutMs, maxParameters = driver.maxParameters, ...settings } = options;
  if (waitTimeoutMs !== undefined && !(typeof waitTimeoutMs === "number" && waitTimeoutMs >= 0)) {
    throw unfit("waitTimeoutMs", "a number from 0", waitTimeoutMs);
  }
  if (onQuery !== undefined && typeof onQuery !== "function") throw unfit("onQuery", "a function", onQuery);
  const own = driver.prepares ? forNamedStatements(engine.strategy) : engine.strategy;
  const strategy = withConfiguration(own, { ...settings, maxParameters });
  return new Database(new DriverSession({ driver, engine, strategy, onQuery, waitTimeoutMs }));
}

import { type Engine, kindOf, type Run } from "../engine.ts";
import { sqliteStrategy } from "./syntax.ts";

// The libraries spell SQLite's codes in several ways, and all keep its messages, some behind a prefix of their own.
const KINDS = {
  check: /\bCHECK constraint failed/,
  unique: /\bUNIQUE constraint failed/,
  foreignKey: /\bFOREIGN KEY constraint failed/,
  notNull: /\bNOT NULL constraint failed/,
  serialization: /\bdatabase is locked|\bSQLITE_BUSY/,
  connection:
    /database (connection )?(is not open|has closed)|closed database|has been finalized|CLIENT_CLOSED|Client is closed|fetch failed|Network connection lost|STREAM_EXPIRED|HRANA_(CLOSED|WEBSOCKET)_ERROR/i,
};

/** The client refused the statement, so the database never saw it. */
const CLOSED = /is not open|has closed|closed database|has been finalized|CLIENT_CLOSED|Client is closed/i;

/** The other messages that name only tables, columns and limits. */
const QUOTABLE =
  /(^|: )(no such|near|table|ambiguous|attempt|file is|cannot start|too many|LIKE or GLOB pattern|Expression tree|statement too long|TRANSACTION_TIMEOUT)/;

const CONSTRAINT_NAME = /(?:CHECK constraint failed: |UNIQUE constraint failed: index ')(\w+)'?(?:$|: SQLITE_)/;

const ALREADY_OPEN = /within a transaction/, NONE_OPEN = /no transaction is active/;

/** Without a busy timeout nothing is gained by locking early. A server that refuses the pragma queues its writers. */
function waitsForLocks(run: Run): Promise<boolean> {
  return run("pragma busy_timeout").then((rows) => Number(rows[0]?.[0]) !== 0, () => true);
}

/** SQLite. */
export const SQLITE_ENGINE: Engine = {
  strategy: sqliteStrategy,
  // Every transaction is serializable, which satisfies any isolation.
  async begin(run, { readOnly, writes }, willNeed): Promise<void> {
    // A transaction that has read cannot wait for the write lock, and fails at once. One that asks first can wait.
    const locksFirst = writes === "certainly" || writes === "likely" && await waitsForLocks(run);
    await run(locksFirst ? "begin immediate" : "begin");
    if (!readOnly || Number((await run("pragma query_only"))[0]![0])) return;
    willNeed("pragma query_only = off");
    await run("pragma query_only = on");
  },
  // Some errors end the transaction by themselves, and SQLite then refuses a rollback.
  rollback: (run) => run("rollback").catch((error) => NONE_OPEN.test(error?.message) || Promise.reject(error)),
  // BEGIN works only when none is open. The rollback that follows ends the one that it makes.
  isOpen: (run) => run("begin").then(() => false, (error) => ALREADY_OPEN.test(error?.message)),
  diagnose({ message = "" }) {
    // What follows a quote may be a value, and a value may look like any message.
    const start = message.split(/['"]/, 1)[0]!;
    const kind = kindOf(KINDS, start);
    return {
      kind,
      constraint: CONSTRAINT_NAME.exec(message)?.[1],
      quotable: kind !== "other" || QUOTABLE.test(start),
      unsent: CLOSED.test(start),
      alreadyOpen: ALREADY_OPEN.test(start),
    };
  },
};

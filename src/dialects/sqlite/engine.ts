import { sql } from "../../expressions/fragment.ts";
import { type Engine, kindOf } from "../engine.ts";
import { sqliteStrategy } from "./syntax.ts";

// The libraries spell SQLite's codes in several ways, and all keep its messages, some behind a prefix of their own.
const KINDS = {
  check: /\bCHECK constraint failed/,
  unique: /\bUNIQUE constraint failed/,
  foreignKey: /\bFOREIGN KEY constraint failed/,
  notNull: /\bNOT NULL constraint failed/,
  serialization: /\bdatabase is locked|\bSQLITE_BUSY/,
  connection:
    /database (connection )?(is not open|has closed)|closed database|has been finalized|CLIENT_CLOSED|fetch failed|Network connection lost|STREAM_EXPIRED|HRANA_(CLOSED|WEBSOCKET)_ERROR/i,
};

/** The client refused the statement, so the database never saw it. */
const CLOSED = /is not open|has closed|closed database|has been finalized|CLIENT_CLOSED/i;

/** The other messages that name only tables, columns and limits. */
const QUOTABLE =
  /(^|: )(no such|near|table|ambiguous|attempt|file is|too many|LIKE or GLOB pattern|Expression tree|statement too long)/;

const CONSTRAINT_NAME = /(?:CHECK constraint failed: |UNIQUE constraint failed: index ')(\w+)'?(?:$|: SQLITE_)/;

/** SQLite. */
export const SQLITE_ENGINE: Engine = {
  strategy: sqliteStrategy,
  // Every transaction is serializable, which satisfies any isolation.
  async begin(run, _isolation, readOnly): Promise<string | void> {
    await run("begin");
    if (!readOnly || Number((await run("pragma query_only"))[0]![0])) return;
    await run("pragma query_only = on");
    return "pragma query_only = off";
  },
  // BEGIN works only when none is open. The rollback that follows ends the one that it makes.
  isOpen: (run) => run("begin").then(() => false, () => true),
  diagnose({ message = "" }) {
    // What follows a quote may be a value, and a value may look like any message.
    const start = message.split(/['"]/, 1)[0]!;
    const kind = kindOf(KINDS, start);
    return {
      kind,
      constraint: CONSTRAINT_NAME.exec(message)?.[1],
      quotable: kind !== "other" || QUOTABLE.test(start),
      unsent: CLOSED.test(start),
    };
  },
  carry: (key) => [sql`${key}`],
};

import { sql } from "../../expressions/fragment.ts";
import { type Engine, kindOf } from "../engine.ts";
import { sqliteStrategy } from "./syntax.ts";

// The libraries spell SQLite's codes in three ways, and all keep its messages.
const KINDS = {
  unique: /^UNIQUE constraint/,
  foreignKey: /^FOREIGN KEY constraint/,
  notNull: /^NOT NULL constraint/,
  check: /^CHECK constraint/,
  serialization: /^database is locked/,
  connection: /^(the )?database (connection )?(is not open|has closed)|closed database|has been finalized/i,
};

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
    const kind = kindOf(KINDS, message);
    const constraint = /^(?:CHECK constraint failed: |UNIQUE constraint failed: index ')(\w+)'?$/.exec(message)?.[1];
    return {
      kind,
      constraint,
      quotable: kind !== "other" || /^(no such|near|table|ambiguous|attempt|file is)/.test(message),
    };
  },
  carry: (key) => [sql`${key}`],
};

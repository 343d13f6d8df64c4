import { acceptsSavepoint, type Engine, kindOf } from "../engine.ts";
import { postgresStrategy } from "./syntax.ts";

const KINDS = {
  unique: /23505/,
  foreignKey: /23503|23001/,
  notNull: /23502/,
  check: /23514/,
  deadlock: /40P01/,
  serialization: /40001/,
  connection: /^(08|28|57P)|3D000|53300|25P0[34]/,
};

const REFUSED_LOGIN = /^28|3D000|53300|57P03/;

/** PostgreSQL and PGlite. */
export const POSTGRES_ENGINE: Engine = {
  strategy: postgresStrategy,
  async begin(run, { isolation, readOnly }): Promise<void> {
    await run("begin" + (isolation ? " isolation level " + isolation : "") + (readOnly ? " read only" : ""));
  },
  rollback: (run) => run("rollback"),
  isOpen: acceptsSavepoint,
  diagnose(error) {
    // Bun keeps the SQLSTATE in errno.
    const code = [error.code, error.errno].find((each) => typeof each === "string" && /^(?!EP)[\dA-Z]{5}$/.test(each));
    if (typeof code !== "string") return undefined;
    const constraint = error.constraint ?? error.constraint_name;
    // A function can raise any code, with any words.
    const quotable = /^(2[1358]|3[DF]|4[02]|5|0A)/.test(code) && error.routine !== "exec_stmt_raise";
    // The server has this code for a malformed statement too, and a pooler for every connection that it cannot serve.
    const kind = code === "08P01" && error.severity === "ERROR" && error.routine ? "other" : kindOf(KINDS, code);
    return { kind, code, constraint, quotable, unsent: REFUSED_LOGIN.test(code) };
  },
  hasCursors: true,
};
